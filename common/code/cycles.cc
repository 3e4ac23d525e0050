#include "common/code/cycles.h"

#include <climits>
#include <vector>
#include "common/stop_scope.h"

namespace subfloor {
namespace {

struct Overlap {
  int check;
  int64_t shared;  // Variables in both checks.
};

// For each check, the later checks that share variables with it.
std::vector<std::vector<Overlap>> LaterOverlaps(const Code& code) {
  std::vector<std::vector<Overlap>> overlaps(code.checks());
  std::vector<int> shared(code.checks());
  for (int c = 0; c < code.checks(); ++c) {
    ThrowIfStopped();
    for (const int v : code.check_variables(c)) {
      for (const int other : code.variable_checks(v)) {
        if (other > c && shared[other]++ == 0) overlaps[c].push_back({other, 0});
      }
    }
    for (Overlap& overlap : overlaps[c]) {
      overlap.shared = shared[overlap.check];
      shared[overlap.check] = 0;
    }
  }
  return overlaps;
}

// Breadth-first search on a graph from which finished roots and dead ends are removed, so that
// trees and long chains are walked once. Nodes are the variables, then the checks.
class GirthSearch {
 public:
  explicit GirthSearch(const Code& code)
      : code_(code),
        degree_(code.n() + code.checks()),
        depth_(degree_.size(), -1),
        parent_(degree_.size()) {
    for (int v = 0; v < code.n(); ++v) degree_[v] = code.variable_degree(v);
    for (int c = 0; c < code.checks(); ++c) degree_[code.n() + c] = code.check_degree(c);
    for (int node = 0; node < std::ssize(degree_); ++node) {
      if (degree_[node] == 1) Remove(node);
    }
  }

  int Run(int least_possible) {
    int girth = INT_MAX;
    for (int root = 0; root < code_.n() && girth > least_possible; ++root) {
      if (degree_[root] <= 0) continue;
      ThrowIfStopped();
      girth = ShortestFrom(root, girth);
      Remove(root);
    }
    return girth == INT_MAX ? 0 : girth;
  }

 private:
  template <typename Visit>
  void ForNeighbours(int node, const Visit& visit) const {
    const bool is_variable = node < code_.n();
    const int offset = is_variable ? code_.n() : 0;
    for (const int next :
         is_variable ? code_.variable_checks(node) : code_.check_variables(node - code_.n())) {
      if (degree_[next + offset] > 0) visit(next + offset);
    }
  }

  void Remove(int first) {
    for (std::vector<int> doomed = {first}; !doomed.empty();) {
      const int node = doomed.back();
      doomed.pop_back();
      degree_[node] = 0;
      ForNeighbours(node, [&](int next) {
        if (--degree_[next] == 1) doomed.push_back(next);
      });
    }
  }

  int ShortestFrom(int root, int best) {
    std::vector<int> queue = {root};
    depth_[root] = 0;
    for (size_t i = 0; i < queue.size() && 2 * depth_[queue[i]] + 2 < best; ++i) {
      const int node = queue[i];
      ForNeighbours(node, [&](int next) {
        if (depth_[next] < 0) {
          depth_[next] = depth_[node] + 1;
          parent_[next] = node;
          queue.push_back(next);
        } else if (next != parent_[node]) {
          best = std::min(best, depth_[node] + depth_[next] + 1);
        }
      });
    }
    for (const int node : queue) depth_[node] = -1;
    return best;
  }

  const Code& code_;
  std::vector<int> degree_;
  std::vector<int> depth_;
  std::vector<int> parent_;
};

}  // namespace

// Three checks with pairwise overlaps x, y, z and t variables in all three lie on
// x y z - t (x + y + z) + 2 t cycles of length 6. The terms in t are summed by variable.
CycleCounts CountShortCycles(const Code& code) {
  const std::vector<std::vector<Overlap>> overlaps = LaterOverlaps(code);
  std::vector<int64_t> with_first(code.checks());
  CycleCounts counts;
  for (int first = 0; first < code.checks(); ++first) {
    ThrowIfStopped();
    for (const auto& [second, shared] : overlaps[first]) with_first[second] = shared;
    for (const auto& [second, shared] : overlaps[first]) {
      counts.cycles4 += shared * (shared - 1) / 2;
      for (const auto& [third, also] : overlaps[second]) {
        counts.cycles6 += shared * also * with_first[third];
      }
    }
    for (const int v : code.check_variables(first)) {
      for (const int second : code.variable_checks(v)) {
        counts.cycles6 -= with_first[second] * (code.variable_degree(v) - 2);
      }
    }
    for (const auto& [second, shared] : overlaps[first]) with_first[second] = 0;
  }
  for (int v = 0; v < code.n(); ++v) {
    const int64_t degree = code.variable_degree(v);
    counts.cycles6 += degree * (degree - 1) * (degree - 2) / 3;
  }
  return counts;
}

int Girth(const Code& code, const CycleCounts& counts) {
  if (counts.cycles4 > 0) return 4;
  if (counts.cycles6 > 0) return 6;
  return GirthSearch(code).Run(8);
}

}  // namespace subfloor
