#include "server/jobs/normalise_channel.h"

#include <algorithm>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/prose_list.h"
#include "common/text/words.h"
#include "common/wire/channels/channel.h"

namespace subfloor {
namespace {

void CheckWhichSweep(const ChannelKind& kind, const v1::ChannelSpec& channel) {
  std::vector<std::string_view> served = {kind.axis.sweep.name};
  for (const ChannelAxis& axis : kind.other_axes) served.push_back(axis.sweep.name);
  if (kind.by_rber) served.push_back(kRberSweep.name);
  const std::string choices = ProseList(served, "or");
  int given = 0;
  for (const Sweep& sweep : Sweeps()) {
    if (SweepValues(channel, sweep).empty()) continue;
    if (std::ranges::count(served, sweep.name) == 0) {
      const auto owner = std::ranges::find(
          ChannelKinds(), sweep.name, [](const ChannelKind& row) { return row.axis.sweep.name; });
      Refuse("%s: the %s channel is swept by %s%s", sweep.name, kind.name, choices,
             owner == ChannelKinds().end()
                 ? ""
                 : absl::StrFormat("; %s goes with a channel such as %s", sweep.name, owner->name));
    }
    ++given;
  }
  if (given == 0 && kind.needs_sweep) Refuse("the %s channel needs %s", kind.name, choices);
  if (given > 1)
    Refuse("give %s, %s", choices, served.size() == 2 ? "not both" : "and only one of them");
  if (const auto points = std::ssize(SweepValues(channel)); points > kMaxSweepPoints)
    Refuse("the sweep has %d points; the limit is %d", points, kMaxSweepPoints);
}

template <typename Test>
std::vector<std::string_view> ChannelsWhere(const Test& test) {
  std::vector<std::string_view> names;
  for (const ChannelKind& kind : ChannelKinds()) {
    if (test(kind)) names.push_back(kind.name);
  }
  return names;
}

bool SetsFieldOf(const FieldGroup& group, const v1::ChannelSpec& channel) {
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  v1::ChannelSpec::GetReflection()->ListFields(channel, &fields);
  return std::ranges::any_of(ChannelSettingFlags(), [&](const ChannelFlag& setting) {
    const std::string_view name = Split(setting.flag.field, ".")[0];
    return setting.group == group.bit &&
           std::ranges::any_of(fields, [&](const auto* field) { return field->name() == name; });
  });
}

void RefuseOtherChannelsFields(const ChannelKind& kind, const v1::ChannelSpec& channel) {
  for (const FieldGroup& group : ChannelFieldGroups()) {
    const auto serves = [&](const ChannelKind& row) { return (row.groups & group.bit) != 0; };
    if (serves(kind) || !SetsFieldOf(group, channel)) continue;
    const std::vector<std::string_view> names = ChannelsWhere(serves);
    const std::string owners =
        group.family.empty()
            ? "the " + ProseList(names, "and") + (names.size() == 1 ? " channel" : " channels")
            : std::string(group.family);
    Refuse("%s to %s, not to %s", group.refusal, owners, kind.name);
  }
}

// `stage` is the channel itself, or one of its retries.
template <typename Stage>
void CheckLlrs(const v1::ChannelSpec& channel, const Stage& stage) {
  if (stage.has_llr_scale()) CheckRange("llr_scale", stage.llr_scale(), 1e-3, 1e3);
  if (stage.llr_table().empty()) return;
  CheckRange("llr_table", stage.llr_table(), -1e6, 1e6);
  const int bits = channel.page().empty() ? BitsInCell(channel) : 1;
  const int bins = stage.has_reads() ? stage.reads() + 1 : 2;
  if (stage.llr_table_size() == bits * bins) return;
  Refuse("llr_table: it has %d values, and needs %d: one for each of %d bins, %s",
         stage.llr_table_size(), bits * bins, bins,
         channel.page().empty() ? absl::StrFormat("for each of the cell's %d bits", bits)
                                : "which are the same at every threshold of the page");
}

void NormaliseReceiver(v1::ChannelSpec& channel, const Code& code) {
  if (channel.llr_scale() == 1) channel.clear_llr_scale();
  CheckLlrs(channel, channel);
  if (channel.has_llr_scale() && code.q() == 3)
    Refuse("llr_scale: a code over GF(3) has no LLRs of bits");
  for (int i = 0; i < channel.retries_size(); ++i) {
    try {
      CheckLlrs(channel, channel.retries(i));
    } catch (const InputError& error) {
      Refuse("retry %d: %s", i + 1, error.what());
    }
  }
}

}  // namespace

void NormaliseChannel(v1::ChannelSpec& channel, const Code& code) {
  const ChannelKind& kind = ChannelKindOf(channel);
  channel.set_kind(kind.kind);
  CheckWhichSweep(kind, channel);
  if (code.q() == 3 && !kind.ternary) {
    Refuse("the %s channel carries bits, so a code over GF(3) runs on %s only", kind.name,
           ProseList(ChannelsWhere([](const ChannelKind& row) { return row.ternary; }), "and"));
  }
  RefuseOtherChannelsFields(kind, channel);
  if (channel.has_sector_bytes() && channel.sector_bytes() < 1)
    Refuse("sector_bytes: %d is not positive", channel.sector_bytes());
  kind.normalise(AxisOf(channel).value_or(kind.axis), code, channel);
  NormaliseReceiver(channel, code);
  if (channel.has_recording() && !code.repeated().empty())
    Refuse("the pr channel's detector cannot join the copies of a code that repeats columns");
  if (channel.has_recording() && !code.starts().empty())
    Refuse("the pr channel writes the columns in their order, and has no redundancy versions");
}

int CountPoints(const v1::ChannelSpec& channel) {
  return std::max(1, static_cast<int>(SweepValues(channel).size())) * PointsInPlace(channel);
}

}  // namespace subfloor
