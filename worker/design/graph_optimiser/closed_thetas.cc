#include "worker/design/graph_optimiser/closed_thetas.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include "common/stop_scope.h"

namespace subfloor {
namespace {

int Around(int place, int z) { return (place % z + z) % z; }

}  // namespace

bool ClosedThetas::Fits(const LiftedGraph& graph) {
  return int64_t{graph.array().columns} * graph.n() <= 1 << 24;
}

ClosedThetas::ClosedThetas(const LiftedGraph& graph, std::span<const double> weights)
    : graph_(graph),
      blocks_(graph.array().blocks.size(), {-1, 0, 0}),
      in_row_(graph.array().rows),
      ways_(weights.size() * graph.n()),
      pairs_(ways_.size()),
      closed_(graph.z()) {
  for (const double weight : weights)
    weights_.push_back(static_cast<float>(std::round(32 * weight) / 32));
}

// The block's column has its first variable on the row's first check.
template <class Visit>
void ClosedThetas::ForEachWay(int block, int row, const Visit& visit) const {
  // Calls reach(column, place) for the neighbours of a variable, through its other blocks.
  const auto for_neighbours = [&](int column, int place, int barred, const auto& reach) {
    for (int out = graph_.first_block(column); out < graph_.first_block(column + 1); ++out) {
      if (out == barred || blocks_[out].row < 0) continue;
      for (const int in : in_row_[blocks_[out].row]) {
        if (in != out && in != barred)
          reach(blocks_[in].column, place - blocks_[out].shift + blocks_[in].shift);
      }
    }
  };
  const int own = graph_.array().blocks[block].column;
  for (const int other : in_row_[row]) {
    const int column = blocks_[other].column;
    const int place = blocks_[other].shift;
    for_neighbours(own, 0, other, [&](int near, int at) {
      visit(Way{near, own, column, place - at});
    });
    for_neighbours(column, place, other, [&](int far, int at) {
      visit(Way{own, column, far, at});
    });
  }
}

void ClosedThetas::AddWays(int block, float sign) {
  const int z = graph_.z();
  const int shift = blocks_[block].shift;
  const auto add = [&](size_t at, float weight) {
    const float others = sign > 0 ? ways_[at] : ways_[at] - weight;
    pairs_[at] += sign * weight * others;
    ways_[at] += sign * weight;
  };
  const int row = std::exchange(blocks_[block].row, -1);
  ForEachWay(block, row, [&](const Way& way) {
    const int distance = Around(way.distance - shift, z);
    if (way.from == way.to && distance == 0) return;
    add(RowOfTable(way.from, way.to) + distance, weights_[way.between]);
    add(RowOfTable(way.to, way.from) + (distance == 0 ? 0 : z - distance), weights_[way.between]);
    work_ += 20;
  });
  blocks_[block].row = row;
}

void ClosedThetas::Put(int block) {
  ThrowIfStopped();
  blocks_[block] = graph_.array().blocks[block];
  AddWays(block, 1);
  in_row_[blocks_[block].row].push_back(block);
}

void ClosedThetas::Lift(int block) {
  if (blocks_[block].row < 0) return;
  std::erase(in_row_[blocks_[block].row], block);
  AddWays(block, -1);
  blocks_[block].row = -1;
}

void ClosedThetas::Release(int block) {
  const std::vector<Block>& present = graph_.array().blocks;
  for (int other = 0; other < std::ssize(present); ++other) {
    if (other == block || weights_[present[other].column] == 0) continue;
    if (blocks_[other].row == present[other].row && blocks_[other].shift == present[other].shift)
      continue;
    Lift(other);
    Put(other);
  }
  work_ += static_cast<double>(present.size());
  Lift(block);
  released_ = block;
  evaluated_row_ = -1;
}

// Each new way makes a theta with every pair of ways that joins its ends already.
double ClosedThetas::At(int check) {
  const int z = graph_.z();
  if (weights_[graph_.array().blocks[released_].column] == 0) return 0;
  if (std::exchange(evaluated_row_, check / z) != check / z) {
    std::ranges::fill(closed_, 0);
    ForEachWay(released_, evaluated_row_, [&](const Way& way) {
      const float weight = weights_[way.from] * weights_[way.between] * weights_[way.to];
      const float* pairs = &pairs_[RowOfTable(way.from, way.to)];
      float* closed = closed_.data();
      const int first = Around(way.distance, z);
      for (int i = 0; i < z - first; ++i) closed[i] += weight * pairs[first + i];
      for (int i = 0; i < first; ++i) closed[z - first + i] += weight * pairs[i];
      work_ += 10 + 0.2 * z;
    });
  }
  return closed_[check % z];
}

}  // namespace subfloor
