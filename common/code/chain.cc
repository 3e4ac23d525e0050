#include "common/code/chain.h"

#include <algorithm>

#include "common/input_error.h"

namespace subfloor {
namespace {

// How far down each column lies from the one `period` before it, or 0 if they are not copies.
int ChainStep(const Code& code, int period) {
  if (code.variable_degree(0) == 0 || code.variable_degree(period) == 0) return 0;
  const int step = code.variable_checks(period)[0] - code.variable_checks(0)[0];
  for (int v = 0; step > 0 && v + period < code.n(); ++v) {
    if (!std::ranges::equal(code.variable_checks(v), code.variable_checks(v + period),
                            [step](int a, int b) { return a + step == b; })) {
      return 0;
    }
  }
  return std::max(step, 0);
}

int BlocksInConstraintLength(const Code& code, const Chain& chain) {
  int widest = 0;
  for (int check = 0; check < code.checks(); ++check) {
    const std::span<const int> variables = code.check_variables(check);
    if (!variables.empty()) widest = std::max(widest, variables.back() - variables.front());
  }
  return widest / chain.block_variables + 1;
}

}  // namespace

std::optional<Chain> FindChain(const Code& code) {
  for (int period = 1; period <= code.n() / 2; ++period) {
    const int step = code.n() % period == 0 ? ChainStep(code, period) : 0;
    if (step == 0) continue;
    int last = 0;
    for (int v = 0; v < period; ++v) {
      if (code.variable_degree(v) > 0) last = std::max(last, code.variable_checks(v).back());
    }
    return Chain{code.n() / period, period, step, last / step};
  }
  return std::nullopt;
}

Stretch WholeCode(const Code& code) {
  const Range checks{0, code.checks()};
  const Range variables{0, code.n()};
  return {checks, variables, checks, variables, checks};
}

std::vector<Stretch> WindowPositions(const Code& code, int window) {
  const std::optional<Chain> chain = FindChain(code);
  if (!chain) {
    Refuse(
        "window: the matrix is not a coupled chain, whose blocks of columns repeat further down");
  }
  const int unit = BlocksInConstraintLength(code, *chain);
  const int memory = chain->memory;
  const auto size = static_cast<int>(std::min<int64_t>(int64_t{window} * unit, chain->positions));
  if (size <= memory && size < chain->positions) {
    Refuse("window: %d is too short to hold all the checks of a block; this chain needs %d", window,
           memory / unit + 1);
  }
  const auto check = [&](int64_t position) {
    return static_cast<int>(std::clamp<int64_t>(position * chain->block_checks, 0, code.checks()));
  };
  const auto variable = [&](int position) {
    return std::max(position, 0) * chain->block_variables;
  };
  std::vector<Stretch> stretches;
  for (int t = 0; t + size <= chain->positions; ++t) {
    stretches.push_back({.checks = {check(t), check(t + size)},
                         .variables = {variable(t - memory), variable(t + size)},
                         .reach = {check(t - memory), check(t + size + memory)},
                         .released = {variable(t), variable(t + 1)},
                         .tested = {check(t), check(t + memory + 1)}});
  }
  Stretch& last = stretches.back();
  last.checks.end = last.reach.end = last.tested.end = code.checks();
  last.released.end = code.n();
  return stretches;
}

}  // namespace subfloor
