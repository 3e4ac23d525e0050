#pragma once

#include <stop_token>
#include <vector>

#include "common/code/circulants.h"

namespace subfloor {

// What a lift must be free of.
struct LiftGoal {
  int girth = 6;
  // Leafless elementary sets up to this size and these unsatisfied checks. None if max_a is 0.
  int max_a = 0;
  int max_b = 0;
  std::vector<CirculantArray::Block> given;  // Blocks whose shifts are not to be chosen.
};

// A lift that is built block by block, and taken apart in the opposite order.
class PartialLift {
 public:
  // `stop` outlives it.
  PartialLift(int rows, int z, const LiftGoal& goal, const std::stop_token& stop);

  const CirculantArray& array() const { return array_; }

  void OpenColumn();
  // To the last column.
  void Add(int row, int shift);
  void RemoveBlock();
  // With their blocks.
  void RemoveColumns(int count);

  // Whether no cycle through a column is too short.
  bool KeepsGirth(int column);
  // Whether no set of the goal goes through it. The girth is kept.
  bool AvoidsSets(int column);

  // About how many nanoseconds those two have taken.
  double work() const { return work_; }

 private:
  // A block, as seen from its row or its column.
  struct Link {
    int block;
    int to;  // A row, or a column after all the rows.
    int offset;
  };
  struct Arrival {
    int node;
    int index;  // In its circulant.
    int block;
  };

  CirculantArray array_;
  LiftGoal goal_;
  const std::stop_token& stop_;
  std::vector<std::vector<Link>> links_;
  std::vector<uint32_t> seen_;  // The latest search that reached each copy of a row or column.
  uint32_t search_ = 0;
  std::vector<Arrival> queue_;
  double work_ = 0;
};

}  // namespace subfloor
