#pragma once

#include <string>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

// The gain and the verdict on a new code or decoder that is returned, in lines.
std::string FormatGain(const v1::OptimizeResult& result);
std::string FormatGain(const v1::TuneResult& result);

}  // namespace subfloor
