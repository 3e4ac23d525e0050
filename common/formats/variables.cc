#include "common/formats/variables.h"

#include <algorithm>
#include <climits>
#include <cmath>

#include "common/formats/choice.h"
#include "common/formats/dialects/compressed.h"
#include "common/formats/tables.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

class VariableReader {
 public:
  VariableReader(const std::string& name, const MatVariables& variables)
      : name_(name), variables_(variables) {}

  RawMatrix Read(ReadOptions options) {
    if (std::optional<RawMatrix> raw = ParseCompressed(name_, Lists(), "", options)) return *raw;
    const std::string chosen = Choose(options);
    options.variable.clear();
    within_ = chosen.substr(0, chosen.rfind('.') + 1);
    const MatVariable& matrix = variables_.at(chosen);
    if (!matrix.fault.empty()) Refuse("%s: %s %s", name_, Quote(chosen), matrix.fault);
    if (std::max(matrix.array.rows, matrix.array.columns) > kMaxVariables)
      Refuse("%s: %s is %d x %d; the limit is %d either way", name_, Quote(chosen),
             matrix.array.rows, matrix.array.columns, kMaxVariables);
    const std::vector<int> q = Numbers(within_ + "q");
    if (q.size() == 1 && options.q == 0) options.q = q[0];
    RawMatrix raw =
        matrix.sparse ? ReadSparse(chosen, options) : ParseTable(TableOf(chosen), options);
    if (!chosen.empty()) raw.dialect = "variable " + Quote(chosen) + ", a " + raw.dialect;
    if (q.size() == 1 && raw.q == 0) raw.q = q[0];
    if (const std::vector<int> polynomial = Numbers(within_ + "polynomial"); polynomial.size() == 1)
      raw.polynomial = polynomial[0];
    for (const int column : Numbers(within_ + "punctured")) raw.punctured.push_back(column - 1);
    for (const int column : Numbers(within_ + "repeated")) raw.repeated.push_back(column - 1);
    for (const int column : Numbers(within_ + "transmission_starts"))
      raw.starts.push_back(column - 1);
    raw.generator = chosen == "G" || Numbers(within_ + "generator") == std::vector{1};
    raw.vouched = matrix.sparse && variables_.contains("k") &&
                  variables_.at("k").array.values.size() == 1 &&
                  10 * variables_.at("k").array.values[0] < raw.n;
    return raw;
  }

 private:
  std::string Choose(const ReadOptions& options) const {
    std::vector<std::string> matrices;
    for (const auto& [name, variable] : variables_) {
      if (name == "H" || name == options.variable || variables_.size() == 1 ||
          (variable.array.rows > 1 && variable.array.columns > 1))
        matrices.push_back(name);
    }
    return matrices[ChooseMatrix(name_, matrices, options)];
  }

  // Nothing if any variable is a matrix, or is not whole.
  std::map<std::string, std::vector<int>> Lists() const {
    std::map<std::string, std::vector<int>> lists;
    for (const auto& [name, variable] : variables_) {
      const NumericArray& array = variable.array;
      if (std::min(array.rows, array.columns) > 1 ||
          std::ranges::any_of(array.values,
                              [](double of) { return IndexOf(of) > kMaxArrayNumbers; }))
        return {};
      lists[name] = Numbers(name);
    }
    return lists;
  }

  int Whole(const std::string& name, double value) const {
    if (value != std::floor(value) || std::abs(value) > -NumberTable::kLeastNumber) {
      Refuse(
          "%s: %s holds %g, which is not a whole number, so it looks like no parity-check matrix",
          name_, name.empty() ? "the array" : Quote(name), value);
    }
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

  NumberTable TableOf(const std::string& name) const {
    const std::vector<int> numbers = Numbers(name);
    const size_t width = variables_.at(name).array.columns;
    NumberTable table(name_);
    for (size_t i = 0; i * width < numbers.size(); ++i)
      table.AddRow(static_cast<int>(i) + 1, std::span(numbers).subspan(i * width, width));
    table.around().bare = true;
    for (const auto& [other, variable] : variables_) {
      if (other.starts_with(within_) && other.find('.', within_.size()) == std::string::npos &&
          variable.array.values.size() == 1)
        absl::StrAppendFormat(&table.around().remarks, "%s = %.10g\n", other,
                              variable.array.values[0]);
    }
    return table;
  }

  RawMatrix ReadSparse(const std::string& name, const ReadOptions& options) const {
    if ((!options.format.empty() && options.format != "coordinates") || options.headings ||
        options.n != 0 || options.k != 0)
      Refuse("%s: holds a sparse matrix, so --format, --headings, --n and --k do not apply", name_);
    const MatVariable& matrix = variables_.at(name);
    RawMatrix raw{.dialect = "sparse matrix",
                  .n = static_cast<int>(matrix.array.columns),
                  .checks = static_cast<int>(matrix.array.rows),
                  .q = 0};
    for (const auto& [row, column, number] : matrix.cells) {
      const int value = Whole(name, number);
      if (row >= matrix.array.rows || column >= matrix.array.columns)
        Refuse("%s: the file is damaged: an entry lies outside the matrix", name_);
      if (value < 0 || value > 255)
        Refuse("%s: the matrix holds %d, which is no label", name_, value);
      if (value != 0)
        raw.entries.push_back(
            {static_cast<int>(row), static_cast<int>(column), static_cast<Symbol>(value)});
    }
    return raw;
  }

  const std::string& name_;
  const MatVariables& variables_;
  std::string within_;  // The struct that holds the matrix, and a point.
};

}  // namespace

RawMatrix ParseVariables(const std::string& name, const MatVariables& variables,
                         const ReadOptions& options) {
  return VariableReader(name, variables).Read(options);
}

}  // namespace subfloor
