#include "common/formats/table/source_tokens.h"

#include <absl/strings/ascii.h>
#include <algorithm>

#include "common/input_error.h"

namespace subfloor {
namespace {

constexpr std::string_view kMarks = "[]{}(),;:=&'\n";
constexpr std::string_view kSpaces = " \t\f\"$~";

// 0 if none starts here.
size_t CommentLength(std::string_view text) {
  if (text.starts_with("/*")) return std::min(text.find("*/", 2), text.size() - 2) + 2;
  const bool to_line_end = text[0] == '#' || text[0] == '%' || text.starts_with("//");
  return to_line_end ? std::min(text.find('\n'), text.size()) : 0;
}

size_t TokenLength(std::string_view text) {
  if (kMarks.find(text[0]) != std::string_view::npos) return 1;
  if (text.starts_with("...")) return 3;
  size_t end = 1;
  if (text[0] == '\\') {
    while (end < text.size() && absl::ascii_isalpha(text[end])) ++end;
    return end == 1 && text.starts_with("\\\\") ? 2 : end;
  }
  while (end < text.size() && kMarks.find(text[end]) == std::string_view::npos &&
         kSpaces.find(text[end]) == std::string_view::npos && text[end] != '\\' &&
         !text.substr(end).starts_with("...") && CommentLength(text.substr(end)) == 0)
    ++end;
  return end;
}

}  // namespace

bool MayHoldLiteral(std::string_view text) {
  for (const std::string_view mark : {"[", "{", "((", "(\n", "\\\\"}) {
    for (size_t at = text.find(mark); at != std::string_view::npos;
         at = text.find(mark, text.find('\n', at))) {
      const size_t start = text.rfind('\n', at) + 1;
      const std::string_view before = text.substr(start, at - start);
      // The second kind is a list of libldpc's.
      if (before.find_first_of("#%") == std::string_view::npos && before != "puncture " &&
          before != "shorten ")
        return true;
    }
  }
  return false;
}

std::vector<SourceToken> TokensOfSource(std::string_view text) {
  // They take 24 bytes each.
  constexpr size_t kMostTokens = 40'000'000;
  std::vector<SourceToken> tokens;
  for (int line = 1; !text.empty();) {
    size_t length = kSpaces.find(text[0]) != std::string_view::npos ? 1 : CommentLength(text);
    if (length == 0) {
      length = TokenLength(text);
      if (tokens.size() == kMostTokens)
        Refuse(
            "the source has more than the limit of %d tokens; save the matrix as .npy, .mat or "
            ".mtx",
            kMostTokens);
      tokens.push_back({text.substr(0, length), line});
    }
    line += static_cast<int>(std::ranges::count(text.substr(0, length), '\n'));
    text.remove_prefix(length);
  }
  return tokens;
}

}  // namespace subfloor
