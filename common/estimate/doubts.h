#pragma once

#include <vector>

#include "common/estimate/estimator.h"
#include "common/estimate/warning.h"

namespace subfloor {

// The reasons why the rate may lie above the interval of a round that all methods were to share.
std::vector<Warning> DoubtsOf(const Combination& combined, bool ladder_ran);

// The same for whatever methods the estimator has.
std::vector<Warning> DoubtsOf(const Estimator& estimator);

}  // namespace subfloor
