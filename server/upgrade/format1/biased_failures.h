#pragma once

#include <optional>
#include <vector>

#include "server/upgrade/format1/sampling.h"

namespace subfloor::format1 {

// An estimate listed its failures class by class, the largest cause first.

// Those of an estimate that the job's result shows as `point`, or nothing if `sampling` is another.
// It needs only the runs that kept inputs.
std::optional<std::vector<v1::FailedFrame>> FailuresOfPoint(Sampling sampling,
                                                            const v1::Point& point);

// Those of an estimate that the result leaves out, whose causes have to be weighed again.
std::vector<v1::FailedFrame> FailuresByWeight(const Sampling& sampling);

// What a point says that one of its methods did.
v1::MethodPart PartOf(const v1::Point& point, bool ladder);

}  // namespace subfloor::format1
