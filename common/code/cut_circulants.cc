#include "common/code/cut_circulants.h"

#include <algorithm>
#include <map>

namespace subfloor {
namespace {

// From one column to the next every check moves on by one, unless it wraps round its circulant.
int CommonestWrap(const Code& code) {
  std::map<int, int> wraps = {{1, 0}};
  for (int v = 0; v + 1 < code.n(); ++v) {
    const std::span<const int> checks = code.variable_checks(v);
    const std::span<const int> next = code.variable_checks(v + 1);
    const auto [from, to] =
        std::ranges::mismatch(checks, next, [](int c, int d) { return c + 1 == d; });
    if (from == checks.end() || to == next.end()) continue;
    if (const int z = *from + 1 - *to; z > 1 && *to % z == 0) ++wraps[z];
  }
  return std::ranges::max_element(wraps, {}, &std::pair<const int, int>::second)->first;
}

// The last block of checks may be cut, and is left out.
std::vector<int> ChecksAfter(const Code& code, int variable, int z, int steps) {
  std::vector<int> checks;
  for (const int c : code.variable_checks(variable)) {
    if (c < code.checks() / z * z) checks.push_back(c - c % z + (c + steps) % z);
  }
  std::ranges::sort(checks);
  return checks;
}

}  // namespace

std::optional<CutCirculants> CutCirculants::Find(const Code& code) {
  CutCirculants found;
  const int z = found.z_ = CommonestWrap(code);
  if (z == 1) return std::nullopt;
  int in_whole_blocks = 0;
  found.starts_ = {0};
  for (int v = 1; v <= code.n(); ++v) {
    const bool whole = v - found.starts_.back() == z;
    in_whole_blocks += whole ? z : 0;
    if (whole || v == code.n() || ChecksAfter(code, v - 1, z, 1) != ChecksAfter(code, v, z, 0))
      found.starts_.push_back(v);
  }
  return 2 * in_whole_blocks > code.n() ? std::optional(found) : std::nullopt;
}

std::optional<int> CutCirculants::Turn(int variable, int steps) const {
  const auto end = std::ranges::upper_bound(starts_, variable);
  const int turned = end[-1] + (variable - end[-1] + steps) % z_;
  return turned < *end ? std::optional(turned) : std::nullopt;
}

std::optional<WrongWord> CutCirculants::Turn(const Code& code, const WrongWord& word,
                                             int steps) const {
  const int first_cut = code.checks() / z_ * z_;
  const auto closes_cut_check = [&](int v) {
    return code.variable_degree(v) == 1 && code.variable_checks(v)[0] >= first_cut;
  };
  WrongWord turned;
  std::map<int, int> touches;
  for (const auto& [variable, value] : word) {
    if (closes_cut_check(variable)) continue;
    const std::optional<int> to = Turn(variable, steps);
    if (!to) return std::nullopt;
    turned.push_back({*to, value});
    for (const int check : code.variable_checks(*to)) ++touches[check];
  }
  for (const auto& [check, count] : touches) {
    const int last = code.variable(code.end_edge(check) - 1);
    if (count % 2 == 1 && closes_cut_check(last)) turned.push_back({last, 1});
  }
  std::ranges::sort(turned);
  return turned.empty() ? std::nullopt : std::optional(turned);
}

}  // namespace subfloor
