#pragma once

#include <string>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

// The gain and the verdict on a new code or decoder that is returned, in lines.
std::string FormatGain(const v1::OptimizeResult& result);
std::string FormatGain(const v1::TuneResult& result);

// The factor with its interval or its caveat, for a plot. Empty if it is not known.
std::string ShortGain(const v1::OptimizeResult& result);
std::string ShortGain(const v1::TuneResult& result);

}  // namespace subfloor
