#include "worker/design/graph_optimiser/found_subgraphs.h"

#include <algorithm>
#include <set>

namespace subfloor {

void FoundSubgraphs::Add(std::vector<int> variables, double share) {
  std::map<int, int> members_at;
  const auto is_leaf = [&](int v) {
    return std::ranges::count_if(graph_.variable_checks(v),
                                 [&](int check) { return members_at[check] > 1; }) < 2;
  };
  do {
    members_at.clear();
    for (const int v : variables) {
      for (const int check : graph_.variable_checks(v)) ++members_at[check];
    }
  } while (std::erase_if(variables, is_leaf) > 0);
  std::set<int> blocks;
  for (const int v : variables) {
    for (int block = graph_.first_block(v / graph_.z());
         const int check : graph_.variable_checks(v)) {
      if (members_at[check] > 1) blocks.insert(block % period_);
      ++block;
    }
  }
  for (const int block : blocks) on_block_[block].push_back(shares_.size());
  shares_.push_back(share);
}

double FoundSubgraphs::On(int block) const {
  const auto found = on_block_.find(block % period_);
  if (found == on_block_.end()) return 0;
  double share = 0;
  for (const size_t subgraph : found->second) share += shares_[subgraph];
  return share;
}

void FoundSubgraphs::Break(int block) {
  for (const size_t subgraph : on_block_[block % period_]) shares_[subgraph] = 0;
}

}  // namespace subfloor
