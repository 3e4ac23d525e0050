#pragma once

#include <initializer_list>
#include <string_view>

namespace subfloor {

// The number that a text gives one of these lower-case names, as in Z = 27, "z": 27 or #define
// Z 27. It is 0 if there is none, or if they differ.
int StatedNumber(std::string_view text, std::initializer_list<std::string_view> names);

int StatedCirculant(std::string_view text);

}  // namespace subfloor
