#pragma once

#include "common/report/kinds/summary.h"

namespace subfloor {

Summary SummaryOfComparison(const v1::Job& job);

}  // namespace subfloor
