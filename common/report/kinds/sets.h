#pragma once

#include <string>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

std::string FormatSets(const v1::SetsSpec& spec, const v1::SetsResult& result);

// A sentence on the sets behind an estimate.
std::string FormatCoverage(const v1::Coverage& coverage);
// The sizes that it searched exhaustively.
std::string FormatRanges(const v1::Coverage& coverage);

}  // namespace subfloor
