#include "common/wire/channels/sweep.h"

#include <string>

#include "common/input_error.h"
#include "google/protobuf/reflection.h"

namespace subfloor {
namespace {

const google::protobuf::FieldDescriptor* SweepField(const google::protobuf::Message& message,
                                                    const Sweep& sweep) {
  const bool renamed =
      !sweep.in_point.empty() && message.GetDescriptor() == v1::ChannelPoint::descriptor();
  const std::string name(renamed ? sweep.in_point : sweep.name);
  const auto* field = message.GetDescriptor()->FindFieldByName(name);
  if (field == nullptr) throw std::logic_error(message.GetTypeName() + " has no field " + name);
  return field;
}

}  // namespace

std::vector<double> SweepValues(const v1::ChannelSpec& spec, const Sweep& sweep) {
  const auto values =
      v1::ChannelSpec::GetReflection()->GetRepeatedFieldRef<double>(spec, SweepField(spec, sweep));
  std::vector<double> list(values.size());
  for (int i = 0; i < values.size(); ++i) list[i] = values.Get(i);
  return list;
}

std::vector<double> SweepValues(const v1::ChannelSpec& spec) {
  for (const Sweep& sweep : Sweeps()) {
    if (std::vector<double> values = SweepValues(spec, sweep); !values.empty()) return values;
  }
  return {};
}

void SetSweep(const Sweep& sweep, const std::vector<double>& values, v1::ChannelSpec& spec) {
  v1::ChannelSpec::GetReflection()
      ->GetMutableRepeatedFieldRef<double>(&spec, SweepField(spec, sweep))
      .CopyFrom(values);
}

std::optional<double> SweepValue(const google::protobuf::Message& point, const Sweep& sweep) {
  const google::protobuf::FieldDescriptor* field = SweepField(point, sweep);
  if (field->has_presence() && !point.GetReflection()->HasField(point, field)) return std::nullopt;
  return point.GetReflection()->GetDouble(point, field);
}

SweepPlace SweepPlaceOf(const google::protobuf::Message& point) {
  for (const Sweep& sweep : Sweeps()) {
    if (sweep.name == kRberSweep.name) continue;
    if (const std::optional<double> value = SweepValue(point, sweep)) return {sweep, *value};
  }
  return {kRberSweep, SweepValue(point, kRberSweep).value_or(0)};
}

std::string PlaceName(const SweepPlace& place) {
  const auto& [sweep, value] = place;
  if (sweep.in_db) return absl::StrFormat("%s%g dB", sweep.prefix, value);
  if (sweep.name != kRberSweep.name) return absl::StrFormat("%s %.4g", sweep.name, value);
  return absl::StrFormat("RBER %g", value);
}

std::string PointName(const v1::ChannelPoint& channel) {
  return (channel.has_page() ? absl::StrFormat("page %d, ", channel.page()) : "") +
         PlaceName(SweepPlaceOf(channel));
}

void CopyPlace(const google::protobuf::Message& from, google::protobuf::Message& to) {
  for (const Sweep& sweep : Sweeps()) {
    if (const std::optional<double> value = SweepValue(from, sweep))
      to.GetReflection()->SetDouble(&to, SweepField(to, sweep), *value);
  }
}

void CheckRange(std::string_view name, double value, double low, double high) {
  if (!(value >= low && value <= high)) {
    Refuse("%s: %g is outside the range %.3g to %.3g", name, value, low, high);
  }
}

void CheckRange(std::string_view name, const google::protobuf::RepeatedField<double>& values,
                double low, double high) {
  for (const double value : values) CheckRange(name, value, low, high);
}

void CheckAxis(const ChannelAxis& axis, const v1::ChannelSpec& spec) {
  for (const double value : SweepValues(spec, axis.sweep))
    CheckRange(axis.sweep.name, value, axis.low, axis.high);
}

}  // namespace subfloor
