#include "common/formats/matlab.h"

#include <absl/strings/str_join.h>
#include <algorithm>
#include <climits>
#include <cmath>

#include "common/arrays/mat_file.h"
#include "common/formats/dense.h"
#include "common/formats/quasi_cyclic.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

class MatReader {
 public:
  MatReader(const std::string& name, std::string_view bytes)
      : name_(name), variables_(ParseMatFile(name, bytes)) {}

  RawMatrix Read(ReadOptions options) {
    const std::string chosen = Choose();
    const MatVariable& matrix = variables_.at(chosen);
    if (!matrix.fault.empty()) Refuse("%s: %s %s", name_, chosen, matrix.fault);
    if (std::max(matrix.array.rows, matrix.array.columns) > kMaxVariables)
      Refuse("%s: %s is %d x %d; the limit is %d either way", name_, chosen, matrix.array.rows,
             matrix.array.columns, kMaxVariables);
    const std::vector<int> q = Numbers("q");
    if (q.size() == 1 && options.q == 0) options.q = q[0];
    RawMatrix raw = matrix.sparse ? ReadSparse(chosen) : ReadFull(chosen, options);
    raw.dialect = "MATLAB variable " + Quote(chosen) + ", a " + raw.dialect;
    if (q.size() == 1 && raw.q == 0) raw.q = q[0];
    if (const std::vector<int> polynomial = Numbers("polynomial"); polynomial.size() == 1)
      raw.polynomial = polynomial[0];
    for (const int column : Numbers("punctured")) raw.punctured.push_back(column - 1);
    for (const int column : Numbers("repeated")) raw.repeated.push_back(column - 1);
    return raw;
  }

 private:
  std::string Choose() const {
    if (variables_.contains("H")) return "H";
    std::vector<std::string> matrices;
    for (const auto& [name, variable] : variables_) {
      if (variable.array.rows > 1 && variable.array.columns > 1) matrices.push_back(name);
    }
    if (matrices.empty()) Refuse("%s: holds no numeric matrix outside a cell", name_);
    if (matrices.size() > 1)
      Refuse("%s: holds the matrices %s; save the one to use alone, or as H", name_,
             absl::StrJoin(matrices, ", "));
    return matrices[0];
  }

  int Whole(const std::string& name, double value) const {
    if (value != std::floor(value) || std::abs(value) > INT_MAX)
      Refuse("%s: %s holds %g, which is not a whole number", name_, name, value);
    return static_cast<int>(value);
  }

  // Row after row. Empty if there is no such full matrix.
  std::vector<int> Numbers(const std::string& name) const {
    std::vector<int> numbers;
    if (!variables_.contains(name)) return numbers;
    for (const double value : variables_.at(name).array.values)
      numbers.push_back(Whole(name, value));
    return numbers;
  }

  RawMatrix ReadFull(const std::string& name, const ReadOptions& options) {
    const std::vector<int> numbers = Numbers(name);
    const size_t width = variables_.at(name).array.columns;
    if (options.circulant == 0 && options.q <= 2 && std::ranges::min(numbers) < 0) {
      Refuse(
          "%s: %s has negative entries; add --circulant if they are shifts, or --q if they are "
          "exponents",
          name_, name);
    }
    NumberTable table(name_);
    for (size_t i = 0; i * width < numbers.size(); ++i)
      table.AddRow(static_cast<int>(i) + 1, std::span(numbers).subspan(i * width, width));
    return options.circulant != 0 ? ParseQc(table, options) : ParseDense(table, options);
  }

  RawMatrix ReadSparse(const std::string& name) {
    const MatVariable& matrix = variables_.at(name);
    RawMatrix raw{.dialect = "sparse matrix",
                  .n = static_cast<int>(matrix.array.columns),
                  .checks = static_cast<int>(matrix.array.rows),
                  .q = 0};
    for (const auto& [row, column, number] : matrix.cells) {
      const int value = Whole(name, number);
      if (value < 0 || value > 255)
        Refuse("%s: %s holds %d, which is no label", name_, name, value);
      if (value != 0)
        raw.entries.push_back(
            {static_cast<int>(row), static_cast<int>(column), static_cast<Symbol>(value)});
    }
    return raw;
  }

  const std::string& name_;
  MatVariables variables_;
};

}  // namespace

RawMatrix ParseMat(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  return MatReader(name, bytes).Read(options);
}

std::string FormatMat(const Code& code) {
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
  add_row("punctured", code.punctured(), 1);
  add_row("repeated", code.repeated(), 1);
  return FormatMatFile(variables);
}

}  // namespace subfloor
