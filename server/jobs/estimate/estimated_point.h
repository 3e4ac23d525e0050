#pragma once

#include "server/jobs/estimate/sampling.h"

namespace subfloor {

v1::Point::Ending EndingOf(SamplingEnd end);

// The rates that a list alone gives, with their intervals and any reason to doubt them.
v1::Point SummariseEstimate(const Sampled& sampled, const Code& code, const v1::ChannelSpec& spec,
                            const v1::Experiment& experiment);

// A plain simulation of the same point, to show what the listed sets miss. By default it is short.
// Returns whether it is done, and then sets the point's `check`.
bool CheckBySimulation(JobSteps& steps, const v1::Experiment& experiment, v1::StopRule stop,
                       double time_fraction, const v1::ChannelSpec& spec, v1::Point& point);

// Whether the simulation beside an estimate saw clearly more failures than the estimate covers.
bool IsContradicted(const v1::Point& estimate);
// Sets the point's `check`, with a warning if that contradicts it.
void AttachCheck(const v1::Point& check, v1::Point& point);

}  // namespace subfloor
