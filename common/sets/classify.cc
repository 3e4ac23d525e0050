#include "common/sets/classify.h"

#include <algorithm>
#include <bit>
#include <iterator>
#include <optional>
#include <tuple>
#include <utility>

namespace subfloor {
namespace {

// A wandering decoder seldom passes through a word this small, so one sign of a trap is enough for
// it. A larger word needs two. The size is a rough choice.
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
  degrees_.resize(word.size());
  unsatisfied_.resize(word.size());
  for (size_t i = 0; i < word.size(); ++i) {
    degrees_[i] = code_.variable_degree(word[i].variable);
    int unsatisfied = 0;
    for (const int check : code_.variable_checks(word[i].variable))
      unsatisfied += touched_[check].syndrome != 0 ? 1 : 0;
    unsatisfied_[i] = unsatisfied;
  }

  // Sums and not branches, since the degrees cannot be predicted.
  SetClass set{.a = static_cast<int>(word.size())};
  bool wide_check_unsatisfied = false;
  for (const WrongSymbol& wrong : word) {
    for (const int check : code_.variable_checks(wrong.variable)) {
      const Touch touch = std::exchange(touched_[check], {});
      set.d1 += touch.degree == 1 ? 1 : 0;
      set.d2 += touch.degree == 2 ? 1 : 0;
      set.d3 += touch.degree > 2 ? 1 : 0;
      set.b += touch.syndrome != 0 ? 1 : 0;
      wide_check_unsatisfied |= touch.syndrome * touch.degree > 2 * touch.syndrome;
    }
  }
  return JudgeWord(set, wide_check_unsatisfied, degrees_, unsatisfied_);
}

Trap Classifier::FindTrap(std::span<const WrongWord> decisions) {
  const WrongWord& last = decisions.back();
  if (const SetClass set = Analyse(last).set_class; set.b == 0) return {set, last};

  const int largest = std::clamp(code_.n() / 10, kSmallSet, kMaxTrapSize);
  std::optional<Trap> best;
  std::tuple<Stability, int, int> best_rank;
  const auto consider = [&](const WrongWord& word, bool repeated) {
    if (word.empty() || std::ssize(word) > (repeated ? largest : kSmallSet)) return;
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
    // A word that comes again later has been considered already.
    const auto word = decisions.begin() + static_cast<ptrdiff_t>(i);
    if (std::find(word + 1, decisions.end(), *word) == decisions.end())
      consider(*word, std::find(decisions.begin(), word, *word) != word);
    if (i > 0 && *word != word[-1] && std::max(word->size(), word[-1].size()) <= kSmallSet)
      consider(Join(*word, word[-1]), false);
  }
  return best.value_or(Trap{});
}

}  // namespace subfloor
