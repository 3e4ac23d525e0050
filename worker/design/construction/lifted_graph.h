#pragma once

#include <span>
#include <vector>

#include "common/code/circulants.h"

namespace subfloor {

// The Tanner graph of an array of circulants, whose blocks can be moved. With circulants of size 1
// a block is an edge. The degrees never change.
class LiftedGraph {
 public:
  // The blocks are in order of column.
  explicit LiftedGraph(CirculantArray array);

  const CirculantArray& array() const { return array_; }
  int z() const { return array_.z; }
  // A column's blocks run up to the first of the next. Its variables list their checks in the same
  // order.
  int first_block(int column) const { return first_block_[column]; }
  int weight(int column) const { return first_block_[column + 1] - first_block_[column]; }

  // The accessors of a binary Code.
  static int q() { return 2; }
  int n() const { return array_.columns * z(); }
  int checks() const { return array_.rows * z(); }
  int edges() const { return static_cast<int>(variable_checks_.size()); }
  int variable_degree(int v) const { return variable_start_[v + 1] - variable_start_[v]; }
  std::span<const int> variable_checks(int v) const {
    return std::span(variable_checks_).subspan(variable_start_[v], variable_degree(v));
  }
  std::span<const int> check_variables(int c) const {
    return std::span(check_variables_)
        .subspan(check_start_[c], check_start_[c + 1] - check_start_[c]);
  }

  void SetShift(int block, int shift);
  // Each of the two blocks moves to the other's row.
  void SwapRows(int first, int second);

  // The 4-cycles through a column's first variable. A double edge counts as very many.
  int FourCycles(int column) const;

  // This graph with the labels and the puncturing of `original`, of which it was the ArrayOf. A
  // label stays with its variable and its block.
  Code Labelled(const Code& original) const;

 private:
  void Connect(int block);

  CirculantArray array_;
  std::vector<int> first_block_;
  std::vector<int> place_in_row_;  // By block.
  std::vector<int> variable_start_;
  std::vector<int> check_start_;
  std::vector<int> variable_checks_;
  std::vector<int> check_variables_;
};

}  // namespace subfloor
