#pragma once

#include <string_view>
#include <vector>

namespace subfloor {

// A word, a number, a command of LaTeX, a mark or the end of a line.
struct SourceToken {
  std::string_view text;
  int line = 0;

  bool Is(std::string_view marks) const {
    return text.size() == 1 && marks.find(text[0]) != std::string_view::npos;
  }
};

// A quick test that spares a long plain table the tokens.
bool MayHoldLiteral(std::string_view text);

// For MATLAB, Python, JSON, C and LaTeX alike, without their comments and double quotes. Throws
// InputError past a limit.
std::vector<SourceToken> TokensOfSource(std::string_view text);

}  // namespace subfloor
