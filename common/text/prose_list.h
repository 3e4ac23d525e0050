#pragma once

#include <string>
#include <string_view>

namespace subfloor {

// "a, b or c", with `conjunction` before the last word.
template <typename Words>
std::string ProseList(const Words& words, std::string_view conjunction) {
  std::string text;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : " " + std::string(conjunction) + " ";
    text += words[i];
  }
  return text;
}

}  // namespace subfloor
