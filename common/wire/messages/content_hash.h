#pragma once

#include <string>
#include <string_view>

namespace subfloor {

// SHA-256 in lower-case hexadecimal.
std::string HashOf(std::string_view bytes);

inline bool IsHash(std::string_view text) {
  return text.size() == 64 && text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

}  // namespace subfloor
