#include "worker/design/construction/edge_growth.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/seeded_random.h"
#include "common/stop_scope.h"

namespace subfloor {
namespace {

class EdgeGrower {
 public:
  EdgeGrower(const std::vector<int>& degrees, int checks, uint64_t seed, double steps)
      : degrees_(degrees),
        random_(seed),
        variables_(degrees.size()),
        checks_(checks),
        with_degree_(1, checks),
        most_steps_(static_cast<int>(steps / std::reduce(degrees.begin(), degrees.end()))) {}

  void AddEdge(int variable) {
    const int check = Choose(variable);
    const size_t degree = checks_[check].neighbours.size();
    variables_[variable].neighbours.push_back(check);
    checks_[check].neighbours.push_back(variable);
    with_degree_.resize(std::max(with_degree_.size(), degree + 2));
    --with_degree_[degree];
    ++with_degree_[degree + 1];
    while (with_degree_[least_degree_] == 0) ++least_degree_;
  }

  std::vector<Entry> Entries() const {
    std::vector<Entry> entries;
    for (int v = 0; v < std::ssize(variables_); ++v) {
      for (const int check : variables_[v].neighbours) entries.push_back({check, v});
    }
    return entries;
  }

 private:
  struct Node {
    std::vector<int> neighbours;
    int reached = 0;  // The number of the latest layer that holds it.
    int ace = 0;      // The least sum of degree - 2 on a shortest path to it.
  };

  // The next layer of a breadth-first search.
  void Spread(const std::vector<Node>& from, const std::vector<int>& layer, std::vector<Node>& to,
              bool to_variables, std::vector<int>& next) {
    ++layer_;
    next.clear();
    for (const int node : layer) {
      steps_ += static_cast<int>(from[node].neighbours.size());
      for (const int neighbour : from[node].neighbours) {
        Node& met = to[neighbour];
        const int ace = from[node].ace + (to_variables ? degrees_[neighbour] - 2 : 0);
        if (met.reached < first_layer_) {
          met.reached = layer_;
          met.ace = ace;
          next.push_back(neighbour);
        } else if (met.reached == layer_) {
          met.ace = std::min(met.ace, ace);
        }
      }
    }
  }

  int Choose(int variable) {
    first_layer_ = ++layer_;
    steps_ = 0;
    variables_[variable].reached = layer_;
    variables_[variable].ace = 0;
    variable_layer_.assign(1, variable);
    for (size_t reached = 0;;) {
      Spread(variables_, variable_layer_, checks_, false, check_layer_);
      reached += check_layer_.size();
      if (reached == checks_.size()) break;
      // The second layer of checks is always reached, which rules out 4-cycles.
      if (check_layer_.empty() || (steps_ > most_steps_ && layer_ > first_layer_ + 1))
        return Unreached();
      Spread(checks_, check_layer_, variables_, true, variable_layer_);
    }
    random_.Shuffle(check_layer_);
    return std::ranges::min(check_layer_, {}, [&](int check) {
      return std::pair(checks_[check].neighbours.size(), -checks_[check].ace);
    });
  }

  int Unreached() {
    constexpr int kLots = 64;
    const auto count = static_cast<int>(checks_.size());
    int best = -1;
    for (int i = 0, check = 0; i < kLots + count; ++i) {
      check = i < kLots ? random_.Below(count) : (check + 1) % count;
      if (checks_[check].reached >= first_layer_) continue;
      if (best < 0 || checks_[check].neighbours.size() < checks_[best].neighbours.size())
        best = check;
      if (checks_[best].neighbours.size() == least_degree_) break;
    }
    return best;
  }

  const std::vector<int>& degrees_;
  SeededRandom random_;
  std::vector<Node> variables_;
  std::vector<Node> checks_;
  std::vector<int> with_degree_;  // The number of checks with each.
  size_t least_degree_ = 0;
  int most_steps_;
  int steps_ = 0;
  int layer_ = 0;
  int first_layer_ = 0;  // Of the present search.
  std::vector<int> variable_layer_;
  std::vector<int> check_layer_;
};

}  // namespace

Code GrowEdges(const std::vector<int>& degrees, int checks, uint64_t seed, double steps) {
  // The lightest first, since their cycles do the most damage.
  std::vector<int> order(degrees.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int v) { return degrees[v]; });
  EdgeGrower grower(degrees, checks, seed, steps);
  for (double done = 0; const int v : order) {
    ThrowIfStopped();
    StopScope::ReportProgress(done++ / static_cast<double>(order.size()));
    for (int i = 0; i < degrees[v]; ++i) grower.AddEdge(v);
  }
  return {Field(2), static_cast<int>(degrees.size()), checks, grower.Entries()};
}

}  // namespace subfloor
