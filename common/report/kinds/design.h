#pragma once

#include <string>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

std::string FormatDesign(const v1::DesignResult& result);

}  // namespace subfloor
