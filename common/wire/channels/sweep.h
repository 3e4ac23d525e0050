#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "common/wire/channels/channel_table.h"

namespace subfloor {

// The values that a spec gives for a sweep, which may be none.
std::vector<double> SweepValues(const v1::ChannelSpec& spec, const Sweep& sweep);

// The values of whichever sweep it gives.
std::vector<double> SweepValues(const v1::ChannelSpec& spec);

void SetSweep(const Sweep& sweep, const std::vector<double>& values, v1::ChannelSpec& spec);

// In the next three, a point is a ChannelPoint or a Point.

std::optional<double> SweepValue(const google::protobuf::Message& point, const Sweep& sweep);

struct SweepPlace {
  Sweep sweep;
  double value;
};
// The raw bit error rate gives the place only if the point has a value for no other sweep.
SweepPlace SweepPlaceOf(const google::protobuf::Message& point);

// As in "4.5 dB" or "RBER 0.01".
std::string PlaceName(const SweepPlace& place);
std::string PointName(const v1::ChannelPoint& channel);

// Copies the value of every sweep.
void CopyPlace(const google::protobuf::Message& from, google::protobuf::Message& to);

// These throw InputError, starting with `name`, for a value outside the range.
void CheckRange(std::string_view name, double value, double low, double high);
void CheckRange(std::string_view name, const google::protobuf::RepeatedField<double>& values,
                double low, double high);
void CheckAxis(const ChannelAxis& axis, const v1::ChannelSpec& spec);

}  // namespace subfloor
