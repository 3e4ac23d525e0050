#include "worker/search/census.h"

#include <algorithm>

#include "worker/search/graph_labelling.h"

namespace subfloor {

Census::Census(const Code& code, const Orbits& orbits, const SearchRange& range)
    : code_(code),
      orbits_(orbits),
      range_(range),
      shapes_(code, range.family, /*exact=*/true),
      logs_(LabelLogs(code)) {}

void Census::Add(std::span<const int> representative) {
  const ShapedSet set =
      shapes_.Lookup(CanonicalOrder(Subgraph(code_, representative)), range_.max_b);
  Shape& shape = *set.shape;
  const bool labelled = code_.q() > 2;
  Row* candidates = labelled ? &candidates_[{&shape, shape.sizes()}] : nullptr;
  orbits_.VisitCopies(
      labelled ? set.placement() : Placement{set.variables, {}}, [&](const Placement& copy) {
        if (labelled && candidates->count++ == 0) {
          for (const int v : copy.variables) candidates->example.push_back({v, 1});
          std::sort(candidates->example.begin(), candidates->example.end());
        }
        for (const Realisation& real : shape.Realise(copy, logs_)) {
          const auto word = [&] { return WordOf(code_.field(), shape, copy, logs_, real); };
          if (range_.family == SetFamily::kFullyAbsorbing && !IsFullyAbsorbing(word())) continue;
          Row& row = sets_[{&shape, real.set_class}];
          if (row.count++ == 0) row.example = word();
          return;
        }
      });
}

bool Census::IsFullyAbsorbing(const WrongWord& word) const {
  std::map<int, Symbol> syndrome;
  for (const auto& [variable, value] : word) {
    for (const int edge : code_.variable_edges(variable)) {
      Symbol& sum = syndrome[code_.check(edge)];
      sum = code_.AddTerm(sum, edge, value);
    }
  }
  std::vector<int> on_unsatisfied;
  for (const auto& [check, sum] : syndrome) {
    if (sum == 0) continue;
    const std::span<const int> variables = code_.check_variables(check);
    on_unsatisfied.insert(on_unsatisfied.end(), variables.begin(), variables.end());
  }
  std::sort(on_unsatisfied.begin(), on_unsatisfied.end());
  for (auto run = on_unsatisfied.begin(); run != on_unsatisfied.end();) {
    const auto end = std::upper_bound(run, on_unsatisfied.end(), *run);
    if (2 * (end - run) >= code_.variable_degree(*run)) return false;
    run = end;
  }
  return true;
}

Census::Rows Census::Named(const Tallies& tallies) {
  Rows rows;
  for (const auto& [key, row] : tallies) {
    if (row.count > 0) rows[{key.second, key.first->Name()}] = row;
  }
  return rows;
}

Census::Rows Census::Sets() const { return Named(sets_); }
Census::Rows Census::Candidates() const { return Named(candidates_); }

}  // namespace subfloor
