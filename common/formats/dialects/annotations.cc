#include "common/formats/dialects/annotations.h"

#include <absl/strings/str_format.h>

#include "common/code/code.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr std::string_view kFormat = "subfloor format: ";
constexpr std::string_view kField = "subfloor q: ";
constexpr std::string_view kLabels = "subfloor labels: integer, polynomial: ";
constexpr std::string_view kPunctured = "subfloor punctured, from 0: ";
constexpr std::string_view kRepeated = "subfloor repeated, from 0: ";
constexpr std::string_view kStarts = "subfloor transmissions start at, from 0: ";
constexpr std::string_view kGenerator = "subfloor matrix: generator";

}  // namespace

std::string FormatAnnotations(const Annotations& annotations, char comment) {
  std::string text;
  const auto add = [&](std::string_view key, const std::string& value) {
    absl::StrAppendFormat(&text, "%c %s%s\n", comment, key, value);
  };
  if (!annotations.format.empty()) add(kFormat, annotations.format);
  if (annotations.q != 0) add(kField, std::to_string(annotations.q));
  if (annotations.polynomial != 0) add(kLabels, std::to_string(annotations.polynomial));
  if (!annotations.punctured.empty()) add(kPunctured, FormatIntegerList(annotations.punctured));
  if (!annotations.repeated.empty()) add(kRepeated, FormatIntegerList(annotations.repeated));
  if (!annotations.starts.empty()) add(kStarts, FormatIntegerList(annotations.starts));
  if (annotations.generator) add(kGenerator, "");
  return text;
}

Annotations ParseAnnotations(const std::string& name, std::string_view text) {
  Annotations found;
  for (size_t at = text.find_first_of("#%"); at != std::string_view::npos;
       at = text.find_first_of("#%")) {
    text.remove_prefix(at + 1);
    const std::string_view rest = text.substr(0, text.find('\n'));
    text.remove_prefix(rest.size());
    const std::string comment = Lowercase(Trim(rest));
    const auto after = [&](std::string_view key) {
      return std::string_view(comment).substr(key.size());
    };
    if (comment.starts_with(kFormat)) found.format = after(kFormat);
    if (comment == kGenerator) found.generator = true;
    if (comment.starts_with(kField))
      found.q = static_cast<int>(ParseInteger(after(kField), name + ": the field size", 2, 256));
    if (comment.starts_with(kLabels))
      found.polynomial =
          static_cast<int>(ParseInteger(after(kLabels), name + ": the polynomial", 3, 511));
    if (comment.starts_with(kPunctured))
      found.punctured = ParseIntegerList(after(kPunctured), name + ": the punctured columns", 0,
                                         kMaxVariables - 1);
    if (comment.starts_with(kRepeated))
      found.repeated =
          ParseIntegerList(after(kRepeated), name + ": the repeated columns", 0, kMaxVariables - 1);
    if (comment.starts_with(kStarts))
      found.starts = ParseIntegerList(after(kStarts), name + ": the starts of the transmissions", 0,
                                      kMaxVariables - 1);
  }
  return found;
}

}  // namespace subfloor
