#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/arrays/numeric_array.h"

namespace subfloor {

inline constexpr size_t kMaxFrameFileBytes = size_t{1} << 30;

// Frames of bits, symbols or LLRs, from text, CSV, .npy or .mat. The result has one a row, of one
// of `widths`. The file may also have one a column, or all in one list. With `digits`, a text such
// as 0110 is four values. Throws InputError.
NumericArray ParseFrames(const std::string& name, std::string_view bytes,
                         const std::vector<size_t>& widths, bool digits);

// In the format that the name's ending says: .npy, .mat with this variable, .csv, or else text with
// a row on each line. Text starts with `comment`, if there is one. Throws InputError for another
// program's ending.
std::string FormatFrames(const NumericArray& frames, const std::string& name,
                         const std::string& variable, const std::string& comment = "");

}  // namespace subfloor
