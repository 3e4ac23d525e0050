#include "common/field/matrix.h"

#include <algorithm>

namespace subfloor {
namespace {

// Depth-first search over the coefficients of a null-space basis. No coefficient can be zero,
// since each basis vector owns a column. A branch ends once a finished column is zero.
class FullVectorSearch {
 public:
  FullVectorSearch(const Field& field, const Matrix& basis,
                   const std::function<bool(std::span<const Symbol>)>& visit)
      : field_(field),
        basis_(basis),
        visit_(visit),
        sum_(basis.columns()),
        last_row_(basis.columns(), -1) {
    for (int row = 0; row < basis.rows(); ++row) {
      for (int column = 0; column < basis.columns(); ++column) {
        if (basis.at(row, column) != 0) last_row_[column] = row;
      }
    }
  }

  bool Run() { return std::ranges::count(last_row_, -1) == 0 && Stopped(0); }

 private:
  bool Stopped(int row) {
    if (row == basis_.rows()) return !visit_(sum_);
    const int choices = row == 0 ? 2 : field_.q();
    for (int factor = 1; factor < choices; ++factor) {
      AddMultiple(field_, factor, basis_.row(row), sum_);
      if (NoFinishedZero(row) && Stopped(row + 1)) return true;
      AddMultiple(field_, field_.Negate(factor), basis_.row(row), sum_);
    }
    return false;
  }

  bool NoFinishedZero(int row) const {
    for (size_t column = 0; column < sum_.size(); ++column) {
      if (last_row_[column] == row && sum_[column] == 0) return false;
    }
    return true;
  }

  const Field& field_;
  const Matrix& basis_;
  const std::function<bool(std::span<const Symbol>)>& visit_;
  std::vector<Symbol> sum_;
  std::vector<int> last_row_;
};

}  // namespace

void AddMultiple(const Field& field, Symbol factor, std::span<const Symbol> source,
                 std::span<Symbol> target) {
  if (factor == 1 && field.q() != 3) {
    for (size_t i = 0; i < source.size(); ++i) target[i] ^= source[i];
  } else if (factor != 0) {
    for (size_t i = 0; i < source.size(); ++i) {
      target[i] = field.Add(target[i], field.Multiply(factor, source[i]));
    }
  }
}

Matrix NullSpace(const Field& field, Matrix matrix) {
  std::vector<int> pivots;
  std::vector<int> free_columns;
  for (int column = 0; column < matrix.columns(); ++column) {
    const int top = static_cast<int>(pivots.size());
    int row = top;
    while (row < matrix.rows() && matrix.at(row, column) == 0) ++row;
    if (row == matrix.rows()) {
      free_columns.push_back(column);
      continue;
    }
    if (row != top) std::ranges::swap_ranges(matrix.row(row), matrix.row(top));
    const Symbol inverse = field.Inverse(matrix.at(top, column));
    for (Symbol& entry : matrix.row(top)) entry = field.Multiply(entry, inverse);
    for (row = 0; row < matrix.rows(); ++row) {
      if (row == top) continue;
      AddMultiple(field, field.Negate(matrix.at(row, column)), matrix.row(top), matrix.row(row));
    }
    pivots.push_back(column);
  }
  Matrix basis(static_cast<int>(free_columns.size()), matrix.columns());
  for (int i = 0; i < basis.rows(); ++i) {
    basis.at(i, free_columns[i]) = 1;
    for (int row = 0; row < std::ssize(pivots); ++row) {
      basis.at(i, pivots[row]) = field.Negate(matrix.at(row, free_columns[i]));
    }
  }
  return basis;
}

bool VisitFullNullVectors(const Field& field, const Matrix& matrix,
                          const std::function<bool(std::span<const Symbol>)>& visit) {
  const Matrix basis = NullSpace(field, matrix);
  return basis.rows() > 0 && FullVectorSearch(field, basis, visit).Run();
}

}  // namespace subfloor
