#include "common/arrays/octave_text.h"

#include <algorithm>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr std::string_view kOctaveName = "# name: ";

// `text` runs from the line with its type to the next variable.
MatVariable OctaveVariable(const std::string& place, std::string_view text) {
  std::map<std::string_view, std::string_view> keys;
  std::vector<double> numbers;
  for (const std::string_view line : Split(text, "\n")) {
    if (const size_t colon = line.find(':');
        line.starts_with('#') && colon != std::string_view::npos)
      keys[Trim(line.substr(1, colon - 1))] = Trim(line.substr(colon + 1));
    if (line.starts_with('#')) continue;
    for (const std::string_view word : Split(line, " \t")) {
      if (word.empty()) continue;
      if (!ToReal(word)) return {.fault = "holds " + Quote(word) + ", which is no real number"};
      numbers.push_back(*ToReal(word));
    }
  }
  const std::string_view type = keys["type"];
  const auto size = [&](const char* key) -> size_t {
    return ParseInteger(keys[key], place + ": " + key, 0, kMaxArrayNumbers);
  };
  if (type.ends_with("scalar") || type == "bool") return {{1, numbers.size(), numbers}};
  if (!type.ends_with("matrix") || type.find("diagonal") != std::string_view::npos)
    return {.fault = "is of the type " + Quote(type) + ", and no plain matrix"};
  // Integers and truth values follow their sizes, column after column.
  const bool by_column = keys.contains("ndims");
  if (by_column) {
    if (size("ndims") != 2 || numbers.size() < 2) return {.fault = "does not have two dimensions"};
    const auto [rows, columns] = std::pair(numbers[0], numbers[1]);
    numbers.erase(numbers.begin(), numbers.begin() + 2);
    if (std::min(rows, columns) < 1 || rows != std::floor(rows) || columns != std::floor(columns) ||
        rows * columns != static_cast<double>(numbers.size()))
      Refuse("%s: the file is damaged: there are %d numbers for %g x %g", place, numbers.size(),
             rows, columns);
    return {Transposed({static_cast<size_t>(columns), static_cast<size_t>(rows), numbers})};
  }
  MatVariable variable{{size("rows"), size("columns")}, type.starts_with("sparse")};
  const size_t expected = variable.sparse ? 3 * size("nnz") : size("rows") * size("columns");
  if (numbers.size() != expected)
    Refuse("%s: the file is damaged: there are %d numbers, and should be %d", place, numbers.size(),
           expected);
  for (size_t i = 0; variable.sparse && i < numbers.size(); i += 3)
    variable.cells.push_back(
        {IndexOf(numbers[i] - 1), IndexOf(numbers[i + 1] - 1), numbers[i + 2]});
  if (!variable.sparse) variable.array.values = std::move(numbers);
  return variable;
}

}  // namespace

bool LooksLikeOctaveText(std::string_view text) {
  const std::string_view head = text.substr(0, 1000);
  const size_t name = head.find(kOctaveName);
  return name != std::string_view::npos && head.find("\n# type: ", name) != std::string_view::npos;
}

MatVariables ParseOctaveText(const std::string& name, std::string_view text) {
  MatVariables variables;
  for (size_t at = text.find(kOctaveName); at != std::string_view::npos;) {
    const size_t start = at + kOctaveName.size();
    at = text.find(kOctaveName, start);
    const std::string_view part = text.substr(start, at - start);
    const size_t line_end = std::min(part.size(), part.find('\n'));
    std::string own(Trim(part.substr(0, line_end)));
    // The fields of two structs may have one name.
    if (variables.contains(own)) own += absl::StrFormat(" (%d)", variables.size() + 1);
    variables[own] = OctaveVariable(name + ": " + Quote(own), part.substr(line_end));
  }
  return variables;
}

}  // namespace subfloor
