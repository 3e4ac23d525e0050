#include "worker/design/graph_optimiser/base_spreading.h"

#include <algorithm>
#include <vector>

#include "common/stop_scope.h"

namespace subfloor {
namespace {

// For each two rows, the weight of the columns that lie in both.
class RowOverlaps {
 public:
  RowOverlaps(const CirculantArray& array, std::span<const double> weights)
      : weights_(weights), rows_of_(array.columns), overlaps_(array.rows, Row(array.rows)) {
    for (const CirculantArray::Block& block : array.blocks) Add(block.column, block.row);
  }

  bool Has(int column, int row) const { return std::ranges::count(rows_of_[column], row) > 0; }

  // Returns the change in the sum of their squares.
  double Move(int column, int from, int to) {
    std::vector<int>& rows = rows_of_[column];
    rows.erase(std::ranges::find(rows, from));
    const double change = Change(column, from, -1);
    return change + Add(column, to);
  }

 private:
  using Row = std::vector<double>;

  double Add(int column, int row) {
    const double change = Change(column, row, 1);
    rows_of_[column].push_back(row);
    return change;
  }

  // The weight is squared, since the sets that matter have several variables in such columns.
  double Change(int column, int row, double sign) {
    const double weight = sign * weights_[column] * weights_[column];
    double change = 0;
    const auto add = [&](double& overlap) {
      change += weight * (2 * overlap + weight);
      overlap += weight;
    };
    add(overlaps_[row][row]);
    for (const int other : rows_of_[column]) {
      add(overlaps_[row][other]);
      add(overlaps_[other][row]);
    }
    return change;
  }

  std::span<const double> weights_;
  std::vector<std::vector<int>> rows_of_;
  std::vector<Row> overlaps_;
};

}  // namespace

void SpreadBase(CirculantArray& array, std::span<const int> movable,
                std::span<const double> weights, SeededRandom& random) {
  constexpr int kTriesForBlock = 400;
  constexpr double kRoundingError = 1e-9;
  RowOverlaps overlaps(array, weights);
  const auto blocks = static_cast<int>(movable.size());
  for (int64_t i = 0; i < int64_t{kTriesForBlock} * blocks; ++i) {
    if (i % kTriesForBlock == 0) ThrowIfStopped();
    CirculantArray::Block& one = array.blocks[movable[random.Below(blocks)]];
    CirculantArray::Block& other = array.blocks[movable[random.Below(blocks)]];
    if (overlaps.Has(one.column, other.row) || overlaps.Has(other.column, one.row)) continue;
    const auto swap = [&] {
      const double change = overlaps.Move(one.column, one.row, other.row);
      std::swap(one.row, other.row);
      return change + overlaps.Move(other.column, one.row, other.row);
    };
    if (swap() > -kRoundingError) swap();
  }
}

}  // namespace subfloor
