#pragma once

#include <string>
#include <vector>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

// The hash of the code that a finished job gives, and then those of its sub-codes. Empty if it
// gives none.
std::vector<std::string> MadeCodes(const v1::Job& job);

}  // namespace subfloor
