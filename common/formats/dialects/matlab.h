#pragma once

#include <string>

#include "common/code/code.h"

namespace subfloor {

// A sparse H of integer labels, and where they apply q, polynomial, the columns punctured and
// repeated, counted from 1, and k if there are as many checks as columns.
std::string FormatMat(const Code& code, bool generator);

}  // namespace subfloor
