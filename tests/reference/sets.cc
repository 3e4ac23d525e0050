#include "tests/reference/sets.h"

#include <algorithm>
#include <climits>

namespace subfloor::reference {
namespace {

bool IsConnected(const Code& code, const std::vector<int>& set) {
  std::vector<int> reached = {set[0]};
  for (size_t i = 0; i < reached.size(); ++i) {
    for (const int c : code.variable_checks(reached[i])) {
      for (const int v : set) {
        if (code.FindEdge(c, v) >= 0 && std::ranges::count(reached, v) == 0) reached.push_back(v);
      }
    }
  }
  return reached.size() == set.size();
}

// Satisfied less unsatisfied checks.
int Balance(const Code& code, int v, const std::vector<int>& unsatisfied) {
  int balance = 0;
  for (const int c : code.variable_checks(v)) balance += unsatisfied[c] != 0 ? -1 : 1;
  return balance;
}

bool MembersFit(const Code& code, const std::vector<int>& set, SetFamily family,
                const std::vector<int>& unsatisfied) {
  return std::ranges::all_of(set, [&](int v) {
    const int balance = Balance(code, v, unsatisfied);
    if (family == SetFamily::kLeafless) return code.variable_degree(v) + balance >= 4;
    return balance >= (family == SetFamily::kOscillating || family == SetFamily::kStable ? 0 : 1);
  });
}

bool IsInFamily(const Code& code, const std::vector<int>& set, SetFamily family,
                const std::vector<int>& degrees, const std::vector<int>& syndrome) {
  if (!MembersFit(code, set, family, syndrome)) return false;
  for (int c = 0; c < code.checks() && IsElementary(family); ++c) {
    if (degrees[c] > 1 && syndrome[c] != 0) return false;
  }
  for (int v = 0; v < code.n() && family == SetFamily::kFullyAbsorbing; ++v) {
    if (code.variable_degree(v) > 0 && Balance(code, v, syndrome) <= 0) return false;
  }
  return family != SetFamily::kOscillating ||
         std::ranges::any_of(set, [&](int v) { return Balance(code, v, syndrome) == 0; });
}

void Count(const Code& code, const std::vector<int>& set, SetFamily family, int max_b,
           SetCounts& counts) {
  std::vector<int> degrees(code.checks());
  for (const int v : set) {
    for (const int c : code.variable_checks(v)) ++degrees[c];
  }
  const auto d1 = static_cast<int>(std::ranges::count(degrees, 1));
  if (d1 > max_b || (IsElementary(family) && std::ranges::max(degrees) > 2)) return;
  std::vector<int> alone(code.checks());
  for (int c = 0; c < code.checks(); ++c) alone[c] = degrees[c] == 1 ? 1 : 0;
  if (!MembersFit(code, set, family, alone) || !IsConnected(code, set)) return;
  if (code.q() > 2) ++counts.candidates[d1];

  int least_b = INT_MAX;
  for (std::vector<int> values(set.size(), 1);;) {
    std::vector<int> syndrome(code.checks());
    for (size_t i = 0; i < set.size(); ++i) {
      for (const int edge : code.variable_edges(set[i])) {
        syndrome[code.check(edge)] = code.AddTerm(syndrome[code.check(edge)], edge, values[i]);
      }
    }
    if (IsInFamily(code, set, family, degrees, syndrome)) {
      least_b =
          std::min(least_b, code.checks() - static_cast<int>(std::ranges::count(syndrome, 0)));
    }
    size_t i = 1;
    for (; i < set.size() && values[i] == code.q() - 1; ++i) values[i] = 1;
    if (i == set.size()) break;
    ++values[i];
  }
  if (least_b <= max_b) ++counts.real[least_b];
}

}  // namespace

SetCounts CountSetsByBruteForce(const Code& code, SetFamily family, int size, int max_b) {
  SetCounts counts;
  std::vector<int> chosen(code.n());
  std::fill_n(chosen.begin(), size, 1);
  do {
    std::vector<int> set;
    for (int v = 0; v < code.n(); ++v) {
      if (chosen[v] != 0) set.push_back(v);
    }
    Count(code, set, family, max_b, counts);
  } while (std::prev_permutation(chosen.begin(), chosen.end()));
  return counts;
}

}  // namespace subfloor::reference
