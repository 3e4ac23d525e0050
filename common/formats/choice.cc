#include "common/formats/choice.h"

#include <absl/strings/str_join.h>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {

size_t ChooseMatrix(const std::string& file, const std::vector<std::string>& names,
                    const ReadOptions& options) {
  constexpr size_t kMostListed = 12;
  if (options.variable.empty() && names.size() == 1) return 0;
  const std::string wanted = options.variable.empty() ? "H" : options.variable;
  // The second time round, a field of a struct will do.
  for (const bool field : {false, true}) {
    std::vector<size_t> found;
    for (size_t i = 0; i < names.size(); ++i) {
      if (field ? names[i].ends_with("." + wanted) : names[i] == wanted) found.push_back(i);
    }
    if (found.size() == 1) return found[0];
  }
  if (const int64_t number = ToInteger(wanted).value_or(0);
      number >= 1 && number <= std::ssize(names))
    return number - 1;
  if (names.empty()) Refuse("%s: holds no numeric matrix", file);
  std::vector<std::string> listed;
  for (size_t i = 0; i < names.size() && i < kMostListed; ++i)
    listed.push_back(names[i].empty() ? std::to_string(i + 1) : Printable(names[i].substr(0, 40)));
  Refuse("%s: %sholds the matrices %s%s; add --variable with a name, or a number from 1", file,
         options.variable.empty() ? "" : "has no one matrix " + Quote(wanted) + ", but ",
         absl::StrJoin(listed, ", "), names.size() > kMostListed ? " and more" : "");
}

}  // namespace subfloor
