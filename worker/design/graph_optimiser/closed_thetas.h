#pragma once

#include <span>
#include <vector>

#include "worker/design/construction/lifted_graph.h"

namespace subfloor {

// A theta is two variables that are joined through each of three others, which makes three
// 8-cycles. It is the smallest dense set without a 6-cycle, and holds up the floor of a long code
// that has few of those. Each counts as the product of the weights of its variables.
//
// This finds the thetas that one edge would close, for all places of that edge at once. It keeps a
// table of the ways from each column's first variable to every other variable, and mends that when
// a block has moved. Near a 6-cycle it also counts some sets in which three variables share a
// check. The graph outlives it.
class ClosedThetas {
 public:
  static constexpr int kEdges = 12;

  // Whether the table takes at most about 130 MB.
  static bool Fits(const LiftedGraph& graph);

  // `weights` has one for each column, of at most about 1. They are rounded to 32nds, so that the
  // sums in the table are exact however often it is mended.
  ClosedThetas(const LiftedGraph& graph, std::span<const double> weights);

  // As in ClosedCycles, but it lets go of the whole block. A theta that has the block twice is not
  // counted, which is rare among hundreds of blocks.
  void Release(int block);
  double At(int check);
  double work() const { return work_; }

 private:
  using Block = CirculantArray::Block;

  size_t RowOfTable(int from, int to) const { return (from * weights_.size() + to) * graph_.z(); }

  // Two variables with a third between them, which a block would join if it lay in a row with shift
  // 0. `to` lies `distance` past `from` in its column, and one further for each step down in the
  // shift.
  struct Way {
    int from;
    int between;
    int to;
    int distance;
  };
  template <class Visit>
  void ForEachWay(int block, int row, const Visit& visit) const;
  void AddWays(int block, float sign);
  void Put(int block);
  void Lift(int block);

  const LiftedGraph& graph_;
  std::vector<float> weights_;  // By column.
  // The blocks that are in the table, which have a row of -1 otherwise, and those of each row.
  std::vector<Block> blocks_;
  std::vector<std::vector<int>> in_row_;
  // For two variables: the sum of the weights between them, and that of the products of two.
  std::vector<float> ways_;
  std::vector<float> pairs_;
  int released_ = 0;
  int evaluated_row_ = -1;
  std::vector<float> closed_;  // By check of that row.
  double work_ = 0;
};

}  // namespace subfloor
