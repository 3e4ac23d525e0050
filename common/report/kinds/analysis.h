#pragma once

#include "common/report/kinds/summary.h"

namespace subfloor {

Summary SummaryOfThreshold(const v1::Job& job);
Summary SummaryOfDistance(const v1::Job& job);

}  // namespace subfloor
