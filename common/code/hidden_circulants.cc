#include "common/code/hidden_circulants.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "common/code/circulants.h"

namespace subfloor {
namespace {

// The automorphism that moves the checks as `next_check` does, if there is one and all its cycles
// have length z. Each column must have a check.
std::optional<std::vector<int>> FollowChecks(const Code& code, int z,
                                             const std::function<int(int)>& next_check) {
  std::vector<int> shift;
  std::vector<bool> taken(code.n());
  std::vector<int> moved;
  for (int v = 0; v < code.n(); ++v) {
    moved.clear();
    for (const int c : code.variable_checks(v)) moved.push_back(next_check(c));
    if (moved.empty()) return std::nullopt;
    std::ranges::sort(moved);
    const std::span<const int> candidates = code.check_variables(moved[0]);
    const auto image = std::ranges::find_if(candidates, [&](int w) {
      return !taken[w] && std::ranges::equal(code.variable_checks(w), moved);
    });
    if (image == candidates.end()) return std::nullopt;
    taken[*image] = true;
    shift.push_back(*image);
  }
  for (int v = 0; v < code.n(); ++v) {
    int length = 0;
    for (int w = v; taken[w]; w = shift[w], ++length) taken[w] = false;
    if (length != 0 && length != z) return std::nullopt;
  }
  for (int c = 0; c < code.checks(); ++c) shift.push_back(code.n() + next_check(c));
  return shift;
}

// `next_check(c, z)` is where a shift within circulants of size z takes check c.
std::optional<HiddenCirculants> LargestThatFit(const Code& code,
                                               const std::function<int(int, int)>& next_check) {
  const int multiple = std::gcd(code.n(), code.checks());
  for (int z = multiple; z > 1; --z) {
    if (multiple % z != 0) continue;
    if (auto shift = FollowChecks(code, z, [&](int c) { return next_check(c, z); }))
      return HiddenCirculants{.z = z, .shift = std::move(*shift)};
  }
  return std::nullopt;
}

// The checks that columns of weight 2 lead through from column `end`, for as long as there is just
// one way on.
std::vector<int> Staircase(const Code& code, int end) {
  std::vector<int> checks = {code.variable_checks(end)[0]};
  for (int from = end;;) {
    const auto leads_on = [&](int v) { return v != from && code.variable_degree(v) == 2; };
    const std::span<const int> variables = code.check_variables(checks.back());
    if (std::ranges::count_if(variables, leads_on) != 1) return checks;
    from = *std::ranges::find_if(variables, leads_on);
    const std::span<const int> ends = code.variable_checks(from);
    checks.push_back(ends[0] == checks.back() ? ends[1] : ends[0]);
  }
}

std::optional<HiddenCirculants> AroundStaircase(const Code& code) {
  std::vector<int> ends;
  for (int v = 0; v < code.n(); ++v) {
    if (code.variable_degree(v) == 1) ends.push_back(v);
  }
  if (ends.size() != 1) return std::nullopt;
  const std::vector<int> ring = Staircase(code, ends[0]);
  const int m = code.checks();
  if (m == 1 || std::ssize(ring) != m) return std::nullopt;
  std::vector<int> place(m);
  for (int i = 0; i < m; ++i) place[ring[i]] = i;
  const Entry closing{.check = ring.back(), .variable = ends[0]};
  std::optional<HiddenCirculants> found = LargestThatFit(
      WithEdge(code, closing), [&](int c, int z) { return ring[(place[c] + m / z) % m]; });
  if (found) found->closing = closing;
  return found;
}

}  // namespace

std::optional<HiddenCirculants> FindHiddenCirculants(const Code& code) {
  if (auto found = LargestThatFit(code, NextInCirculant)) return found;
  return AroundStaircase(code);
}

Code WithEdge(const Code& code, const Entry& edge) {
  std::vector<Entry> entries = code.Entries();
  entries.push_back(edge);
  return {code.field(), code.n(), code.checks(), std::move(entries)};
}

}  // namespace subfloor
