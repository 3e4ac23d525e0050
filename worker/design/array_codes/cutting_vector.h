#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <stop_token>
#include <vector>

#include "worker/design/array_codes/row_selection.h"

namespace subfloor {

// The copies of one shape in a terminated chain of a separable code, as a function of the cutting
// vector. Block (i, j) stays in its position when j < cut[i], and moves down one otherwise.
//
// A copy in the uncoupled code lives on if those moves cancel around each of its cycles. It then
// spans s further positions, and the chain holds it L - s times. So L is only a factor.
class CutCounter {
 public:
  // The shape's checks have degree 2. Throws InputError if it has too many copies.
  CutCounter(const SetShape& shape, int p, const std::vector<int>& rows,
             const std::vector<int>& columns, int length);

  int64_t Count(const std::vector<int>& cut) const;

  // Gives cut[row] and cut[row + 1] the best values that leave the vector rising, and returns the
  // count. Of equals it takes the first. Returns INT64_MAX if there is no room for two values.
  int64_t ChoosePair(std::vector<int>& cut, int row) const;

  int64_t copies() const { return copies_; }

 private:
  static constexpr int kMaxVariables = 4;
  using Copy = std::array<int16_t, kMaxVariables>;  // Each variable's place among the columns.

  struct Kind {
    struct Edge {
      int variable;
      int row;
    };
    std::vector<Edge> edges;
    std::vector<int64_t> times;  // In the chain, by the mask of the edges that move down.
    std::vector<Copy> copies;
  };

  int64_t kappa_;
  int64_t copies_ = 0;
  std::vector<Kind> kinds_;  // One for each row labelling.
};

// 6-cycles, and the (4, 2) absorbing sets of column weight 3.
SetShape Triangle(int gamma);
SetShape Diamond();

// Improves two neighbouring entries at a time, until none can be. Returns the count.
int64_t DescendFrom(const CutCounter& counter, std::vector<int>& cut,
                    const std::stop_token& stop = {});

}  // namespace subfloor
