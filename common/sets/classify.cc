#include "common/sets/classify.h"

#include <algorithm>
#include <bit>
#include <iterator>
#include <optional>
#include <tuple>
#include <utility>

namespace subfloor {
namespace {

constexpr int kSmallSet = 16;

SetKind KindOf(const SetClass& set, Stability stability, bool type_two, int tolerated) {
  if (set.b == 0) return SetKind::kCodeword;
  if (stability == Stability::kAbsorbing) {
    if (set.b == set.d1 && set.d3 == 0) return SetKind::kElementary;
    if (set.b <= tolerated / 2) return SetKind::kBalanced;
    if (type_two) return SetKind::kGast;
  }
  if (stability == Stability::kOscillating && type_two) return SetKind::kOst;
  return SetKind::kOtherTrappingSet;
}

// Both words' variables, with the newer value where they share one.
WrongWord Join(const WrongWord& newer, const WrongWord& older) {
  WrongWord joined;
  std::set_union(
      newer.begin(), newer.end(), older.begin(), older.end(), std::back_inserter(joined),
      [](const WrongSymbol& a, const WrongSymbol& b) { return a.variable < b.variable; });
  return joined;
}

}  // namespace

int CountWrongBits(const WrongWord& word) {
  int bits = 0;
  for (const WrongSymbol& wrong : word) bits += std::popcount(wrong.value);
  return bits;
}

WordAnalysis JudgeWord(SetClass sizes, bool wide_check_unsatisfied, std::span<const int> degrees,
                       std::span<const int> unsatisfied) {
  Stability stability = Stability::kAbsorbing;
  int tolerated = 0;  // The sum over the variables of g = floor((degree - 1) / 2).
  for (size_t i = 0; i < degrees.size(); ++i) {
    if (2 * unsatisfied[i] == degrees[i]) stability = std::max(stability, Stability::kOscillating);
    if (2 * unsatisfied[i] > degrees[i]) stability = Stability::kUnstable;
    tolerated += std::max(degrees[i] - 1, 0) / 2;
  }
  sizes.kind = KindOf(sizes, stability, sizes.d2 > sizes.d3 && !wide_check_unsatisfied, tolerated);
  return {sizes, stability};
}

WordAnalysis Classifier::Analyse(const WrongWord& word) {
  for (const auto& [variable, value] : word) {
    for (const int edge : code_.variable_edges(variable)) {
      Touch& touch = touched_[code_.check(edge)];
      ++touch.degree;
      touch.syndrome = code_.AddTerm(touch.syndrome, edge, value);
    }
  }
  std::vector<int> degrees(word.size());
  std::vector<int> unsatisfied(word.size());
  for (size_t i = 0; i < word.size(); ++i) {
    degrees[i] = code_.variable_degree(word[i].variable);
    for (const int check : code_.variable_checks(word[i].variable)) {
      if (touched_[check].syndrome != 0) ++unsatisfied[i];
    }
  }
  SetClass set{.a = static_cast<int>(word.size())};
  bool wide_check_unsatisfied = false;
  for (const WrongSymbol& wrong : word) {
    for (const int check : code_.variable_checks(wrong.variable)) {
      const Touch touch = std::exchange(touched_[check], {});
      if (touch.degree == 1) ++set.d1;
      if (touch.degree == 2) ++set.d2;
      if (touch.degree > 2) ++set.d3;
      if (touch.syndrome != 0) ++set.b;
      if (touch.syndrome != 0 && touch.degree > 2) wide_check_unsatisfied = true;
    }
  }
  return JudgeWord(set, wide_check_unsatisfied, degrees, unsatisfied);
}

Trap Classifier::FindTrap(std::span<const WrongWord> decisions) {
  const WrongWord& last = decisions.back();
  if (const SetClass set = Analyse(last).set_class; set.b == 0) return {set, last};

  const int largest = std::clamp(code_.n() / 10, kSmallSet, kMaxTrapSize);
  std::optional<Trap> best;
  std::tuple<Stability, int, int> best_rank;
  const auto consider = [&](const WrongWord& word, bool repeated) {
    if (word.empty() || std::ssize(word) > largest) return;
    const auto [set, stability] = Analyse(word);
    // A joined word can be a codeword, but the decoder never settled on it.
    const int signs = (stability != Stability::kUnstable ? 1 : 0) + (repeated ? 1 : 0);
    if (set.b == 0 || signs < (set.a <= kSmallSet ? 1 : 2)) return;
    const std::tuple rank{std::max(stability, Stability::kOscillating), set.b, set.a};
    if (!best || rank < best_rank) {
      best = Trap{set, word};
      best_rank = rank;
    }
  };
  for (size_t i = decisions.size(); i-- > 0;) {
    consider(decisions[i], std::count(decisions.begin(), decisions.end(), decisions[i]) > 1);
    if (i > 0 && decisions[i] != decisions[i - 1] && decisions[i].size() <= kMaxTrapSize) {
      consider(Join(decisions[i], decisions[i - 1]), false);
    }
  }
  return best.value_or(Trap{});
}

}  // namespace subfloor
