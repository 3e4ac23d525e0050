#pragma once

#include <string>

#include "common/estimate/cost.h"
#include "server/jobs/job_context.h"

namespace subfloor {

v1::Experiment MakeExperiment(const std::string& code_hash, const v1::ChannelPoint& channel,
                              const v1::DecoderSpec& decoder, uint64_t seed, uint32_t stream);

DecodingCost CostOf(const Code& code, const v1::Experiment& experiment);

// Writes where on the channel `point` lies and, on Flash, the UBER that its FER stands for.
void DescribeChannel(const v1::ChannelSpec& spec, const v1::ChannelPoint& channel,
                     v1::Point& point);

void AddMethod(v1::EstimateSpec::Method method, double fer, uint64_t frames, size_t runs,
               v1::Point& point);

// The rates of a simulation of `code`, with their intervals.
v1::Point Summarise(const PointState& state, const Code& code, const v1::ChannelSpec& spec,
                    const v1::Experiment& experiment);

v1::Progress ProgressOf(const PointState& state, const std::string& stage);

// Whether a finished point ends a sweep with this target. A lower bound does not.
bool MeetsTarget(const v1::Point& point, double target_fer);

// What to do about a point that at best will end short of its errors, or take days. Else empty.
std::string AdviceFor(const PointState& state, const v1::StopRule& stop, const std::string& name);

}  // namespace subfloor
