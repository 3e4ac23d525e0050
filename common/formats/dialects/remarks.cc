#include "common/formats/dialects/remarks.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <algorithm>
#include <set>

#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

bool IsInName(char c) { return absl::ascii_isalnum(c) || c == '_'; }

// A range, a list, a product or a fraction is no one number.
int NumberAfterName(std::string_view rest, bool defined) {
  const auto skip = [&](const char* characters) {
    rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(characters)));
  };
  skip(" \t\"'$,");
  if (!defined && !rest.starts_with('=') && !rest.starts_with(':')) return 0;
  skip(" \t=:,\"");
  const size_t digits = std::min(rest.size(), rest.find_first_not_of("0123456789"));
  int number = 0;
  if (!absl::SimpleAtoi(std::string(rest.substr(0, digits)), &number)) return 0;
  rest.remove_prefix(digits);
  skip(" ,");
  const bool goes_on = rest.find_first_of("0123456789") == 0 || rest.starts_with("..") ||
                       (rest.find_first_of("*+-/:^") == 0 && !rest.starts_with("//") &&
                        !rest.starts_with("/*") && !rest.starts_with("*/"));
  return goes_on ? 0 : number;
}

}  // namespace

int StatedNumber(std::string_view text, std::initializer_list<std::string_view> names) {
  const std::string lower = Lowercase(text);
  const std::string_view all = lower;
  std::set<int> numbers;
  for (const std::string_view name : names) {
    for (size_t at = all.find(name); at != std::string_view::npos; at = all.find(name, at + 1)) {
      const std::string_view rest = all.substr(at + name.size(), 100);
      if ((at > 0 && IsInName(all[at - 1])) || rest.empty() || IsInName(rest[0])) continue;
      numbers.insert(NumberAfterName(rest, all.substr(0, at).ends_with("define ") ||
                                               ((at == 0 || all[at - 1] == '\n') &&
                                                ToInteger(Trim(rest.substr(0, rest.find('\n')))))));
    }
  }
  numbers.erase(0);
  return numbers.size() == 1 ? *numbers.begin() : 0;
}

int StatedCirculant(std::string_view text) {
  return StatedNumber(text, {"z", "zc", "circulant", "circulant size", "circulant_size", "lifting",
                             "lifting size", "lifting_size", "expansion factor"});
}

}  // namespace subfloor
