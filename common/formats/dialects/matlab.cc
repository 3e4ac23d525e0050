#include "common/formats/dialects/matlab.h"

#include "common/arrays/mat_file.h"
#include "common/code/rank.h"

namespace subfloor {

std::string FormatMat(const Code& code, bool generator) {
  MatVariables variables;
  MatVariable& matrix =
      variables["H"] = {{static_cast<size_t>(code.checks()), static_cast<size_t>(code.n())}, true};
  for (int v = 0; v < code.n(); ++v) {
    for (const int edge : code.variable_edges(v))
      matrix.cells.push_back(
          {static_cast<size_t>(code.check(edge)), static_cast<size_t>(v), 1.0 * code.label(edge)});
  }
  const auto add_row = [&](const char* name, const std::vector<int>& numbers, int added) {
    if (numbers.empty()) return;
    NumericArray& row = variables[name].array = {1, numbers.size()};
    for (const int number : numbers) row.values.push_back(number + added);
  };
  if (code.q() > 2) {
    add_row("q", {code.q()}, 0);
    add_row("polynomial", {code.field().polynomial()}, 0);
  }
  if (code.n() <= code.checks()) add_row("k", {code.n() - Rank(code)}, 0);
  if (generator) add_row("generator", {1}, 0);
  add_row("punctured", code.punctured(), 1);
  add_row("repeated", code.repeated(), 1);
  add_row("transmission_starts", code.starts(), 1);
  return FormatMatFile(variables);
}

}  // namespace subfloor
