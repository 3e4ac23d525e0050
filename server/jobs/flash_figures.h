#pragma once

#include <optional>

#include "common/stats/tally.h"
#include "subfloor/v1/experiment.pb.h"

namespace subfloor {

// What a point of a Flash channel has beside its error rates.

// Its page and its LLRs, and its UBER if the channel has one. `point` has its FER.
void DescribeCells(const v1::ChannelSpec& spec, const v1::ChannelPoint& channel, v1::Point& point);

// For a plain simulation that counted its retries.
v1::Retrying RetryingOf(const Tally& tally, const v1::ChannelPoint& channel);

// Nothing unless the spec is for all pages, and each has a point.
std::optional<int> WorstPageOf(const v1::ChannelSpec& spec,
                               const google::protobuf::RepeatedPtrField<v1::Point>& points);

}  // namespace subfloor
