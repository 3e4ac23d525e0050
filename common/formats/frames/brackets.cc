#include "common/formats/frames/brackets.h"

#include <algorithm>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

std::string_view WithoutCommas(std::string_view cells) {
  cells.remove_prefix(std::min(cells.size(), cells.find_first_not_of(" \t,")));
  return cells.substr(0, cells.find_last_not_of(" \t,") + 1);
}

// What stands before an opening bracket, or after the last closing one.
void PassOverOutside(std::string_view text) {
  if (text.find_first_of("-+*/^") != std::string_view::npos || ToReal(WithoutCommas(text)))
    Refuse("%s stands outside the brackets; save the numbers that this gives", Quote(Trim(text)));
}

}  // namespace

std::vector<Unbracketer::Part> Unbracketer::Split(std::string_view text, bool whole) {
  constexpr size_t kNone = std::string_view::npos;
  if (depth_ == 0 && text.find_first_of("[{") == kNone) return {{text, whole}};
  // In `llr[25] = {`, the first brackets hold a size.
  if (const size_t equals = text.find('=');
      depth_ == 0 && text.find_first_of("[{", equals) != kNone) {
    text.remove_prefix(equals + 1);
    ++names_;
  }
  std::vector<Part> parts;
  for (size_t at = 0; (at = text.find_first_of(depth_ > 0 ? "[]{};" : "[{")) != kNone;
       text.remove_prefix(at + 1)) {
    const std::string_view before = text.substr(0, at);
    if (text[at] == '[' || text[at] == '{') {
      const bool named = before.find(':') != kNone;
      names_ += named ? 1 : 0;
      if (!named) PassOverOutside(before);
      in_inner_list_ = ++depth_ > 1;
      continue;
    }
    parts.push_back({WithoutCommas(before), true});
    if (text[at] != ';') --depth_;
    in_inner_list_ = false;
  }
  if (names_ > 1) Refuse("there are several variables; save the one to use alone");
  if (depth_ == 0) {
    PassOverOutside(text);
    return parts;
  }
  const bool continued = Trim(text).ends_with("...") && !in_inner_list_;
  if (continued) text = text.substr(0, text.rfind("..."));
  parts.push_back({WithoutCommas(text), whole && !continued && !in_inner_list_});
  return parts;
}

}  // namespace subfloor
