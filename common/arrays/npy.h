#pragma once

#include <string>
#include <string_view>

#include "common/arrays/numeric_array.h"

namespace subfloor {

bool LooksLikeNpy(std::string_view bytes);

// NumPy's file of one array of numbers, in at most two dimensions. Throws InputError.
NumericArray ParseNpy(const std::string& name, std::string_view bytes);

// As int32 if `whole`, and otherwise as float64.
std::string FormatNpy(const NumericArray& array, bool whole);

}  // namespace subfloor
