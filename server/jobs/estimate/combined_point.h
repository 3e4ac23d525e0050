#pragma once

#include <vector>

#include "common/estimate/estimator.h"
#include "server/jobs/job_context.h"

namespace subfloor {

// What an Estimator has so far, in the schema's terms.
struct CombinedPoint {
  v1::Point point;                        // Its profile numbers the failures from 0.
  std::vector<v1::FailedFrame> failures;  // Those that can be replayed.
};

// `seconds` are those of one thread, for the results that count. The point has no ending.
CombinedPoint SummariseCombined(const Estimator& estimator, double seconds, const Code& code,
                                const v1::ChannelSpec& spec, const v1::Experiment& experiment);

// Says why an estimator ended, and how much work it would need if that was too soon.
void SetEnding(const Estimator& estimator, v1::Point::Ending out_of_work, v1::Point& point);

}  // namespace subfloor
