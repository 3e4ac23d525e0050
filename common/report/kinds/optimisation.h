#pragma once

#include <string>

#include "common/report/text/table.h"
#include "subfloor/v1/result.pb.h"
#include "subfloor/v1/spec.pb.h"

namespace subfloor {

Table RoundsTable(const v1::OptimizeResult& result);

// What changed and what that gained, in lines.
std::string FormatOutcome(const v1::OptimizeSpec& spec, const v1::OptimizeResult& result);

}  // namespace subfloor
