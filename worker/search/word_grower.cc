#include "worker/search/word_grower.h"

#include <algorithm>
#include <bit>
#include <climits>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

namespace subfloor {
namespace {

// A rough choice. Larger words reach larger sets, but seldom have few unsatisfied checks.
constexpr int kMostSteps = 20;
// An open check costs as much as this many more symbols.
constexpr int kCostOfOpenCheck = 3;

}  // namespace

WordGrower::WordGrower(const Code& code, const DecoderSettings& decoder)
    : code_(code),
      outer_t_(decoder.outer_t),
      further_steps_(std::min<int>(outer_t_, kMaxTrapSize - kMostSteps)),
      unseen_(code.n(), outer_t_ > 0 && !decoder.counted.empty()),
      closers_(code.checks(), -1),
      syndrome_(code.checks()),
      in_word_(code.n()) {
  for (const int v : decoder.counted) unseen_[v] = false;
  for (int v = 0; v < code.n(); ++v) {
    if (code.variable_degree(v) == 1) {
      closers_[code.variable_checks(v)[0]] = code.variable_edges(v)[0];
    } else {
      roots_.push_back(v);
    }
  }
  if (!roots_.empty()) return;
  roots_.resize(code.n());
  std::iota(roots_.begin(), roots_.end(), 0);
}

bool WordGrower::EscapesOuterCode(const WrongWord& word) const {
  int bits = 0;
  for (const auto& [variable, value] : word) bits += unseen_[variable] ? 0 : std::popcount(value);
  return bits > outer_t_;
}

Symbol WordGrower::ValueThatSatisfies(int edge) const {
  return code_.field().Divide(code_.field().Negate(syndrome_[code_.check(edge)]),
                              code_.label(edge));
}

void WordGrower::Toggle(const WrongSymbol& symbol) {
  in_word_[symbol.variable] ^= 1;
  for (const int edge : code_.variable_edges(symbol.variable)) {
    const int check = code_.check(edge);
    if (syndrome_[check] == 0 && closers_[check] < 0) open_.push_back(check);
    syndrome_[check] = code_.AddTerm(syndrome_[check], edge, symbol.value);
    if (syndrome_[check] == 0) std::erase(open_, check);
  }
}

void WordGrower::Undo(const WrongSymbol& symbol) {
  Toggle({symbol.variable, code_.field().Negate(symbol.value)});
}

int WordGrower::CostOf(const WrongSymbol& newcomer) const {
  // Otherwise a chain of parity bits would be the cheapest, and bring the word no nearer.
  int cost = unseen_[newcomer.variable] ? kCostOfOpenCheck : 0;
  for (const int edge : code_.variable_edges(newcomer.variable)) {
    const int check = code_.check(edge);
    const int each = closers_[check] < 0 ? kCostOfOpenCheck : 1;
    if (syndrome_[check] == 0) {
      cost += each;
    } else if (code_.AddTerm(syndrome_[check], edge, newcomer.value) == 0) {
      cost -= each;
    }
  }
  return cost;
}

std::optional<WrongSymbol> WordGrower::BestNewcomer(SeededRandom& random) const {
  std::optional<WrongSymbol> best;
  int least = INT_MAX;
  int tied = 0;
  for (const int check : open_) {
    for (int edge = code_.first_edge(check); edge < code_.end_edge(check); ++edge) {
      if (in_word_[code_.variable(edge)] != 0) continue;
      const WrongSymbol newcomer{code_.variable(edge), ValueThatSatisfies(edge)};
      const int cost = CostOf(newcomer);
      if (cost > least) continue;
      if (std::exchange(least, cost) > cost) tied = 0;
      if (random.Below(++tied) == 0) best = newcomer;
    }
  }
  return best;
}

WrongWord WordGrower::Closed(WrongWord word) {
  for (const WrongSymbol& symbol : word) Toggle(symbol);
  for (size_t i = 0, grown = word.size(); i < grown; ++i) {
    for (const int check : code_.variable_checks(word[i].variable)) {
      const int edge = closers_[check];
      if (edge < 0 || syndrome_[check] == 0 || in_word_[code_.variable(edge)] != 0) continue;
      word.push_back({code_.variable(edge), ValueThatSatisfies(edge)});
      Toggle(word.back());
    }
  }
  for (const WrongSymbol& symbol : word) Undo(symbol);
  std::ranges::sort(word);
  return word;
}

WrongSymbol WordGrower::Root(SeededRandom& random) const {
  return {roots_[random.Below(static_cast<int>(roots_.size()))],
          static_cast<Symbol>(1 + random.Below(code_.q() - 1))};
}

WrongWord WordGrower::Grow(SeededRandom& random) {
  const int steps = further_steps_ + 4 + random.Below(kMostSteps - 3);
  WrongWord word;
  size_t best_size = 1;
  size_t least_open = SIZE_MAX;
  for (std::optional<WrongSymbol> next = Root(random); next;) {
    word.push_back(*next);
    Toggle(*next);
    const bool escapes = EscapesOuterCode(word);
    if (open_.size() <= least_open || word.size() <= 3 || !escapes) {
      if (escapes) least_open = open_.size();
      best_size = word.size();
    }
    next = std::ssize(word) < steps ? BestNewcomer(random) : std::nullopt;
  }
  for (const WrongSymbol& symbol : word) Undo(symbol);
  word.resize(best_size);
  return Closed(std::move(word));
}

void WordGrower::AddBranches(int check, Branch from, std::vector<Branch>& branches) const {
  for (int edge = code_.first_edge(check); edge < code_.end_edge(check); ++edge) {
    if (in_word_[code_.variable(edge)] != 0) continue;
    const WrongSymbol newcomer{code_.variable(edge), ValueThatSatisfies(edge)};
    branches.push_back(
        {from.cost + 1 + CostOf(newcomer),
         from.hash + MixBits(static_cast<uint64_t>(newcomer.variable + 1) << 8 | newcomer.value),
         from.parent, newcomer});
  }
}

WrongWord WordGrower::Search(SeededRandom& random) {
  constexpr int kWidest = 512;
  // Each growth in the beam toggles its symbols twice in a step, and tries a check's variables.
  const double in_step =
      1.0 * code_.edges() / code_.n() * (kMostSteps + 1.0 * code_.edges() / code_.checks());
  const auto width = static_cast<size_t>(
      std::clamp<double>(64.0 * code_.edges() / kMostSteps / in_step, 1, kWidest));
  const WrongSymbol root = Root(random);
  // Small sets are the cheapest, and a search has listed them.
  const int least_steps = 3 + random.Below(kMostSteps - 2);
  std::vector<Branch> beam = {{1 + CostOf(root), MixBits(random.Below(INT_MAX)), 0, root}};
  std::vector<WrongWord> words(1);
  WrongWord best = {root};
  double least = HUGE_VAL;
  for (int step = 1; step <= kMostSteps + further_steps_ && !beam.empty(); ++step) {
    std::vector<WrongWord> grown;
    std::vector<Branch> branches;
    for (Branch branch : beam) {
      WrongWord& word = grown.emplace_back(words[branch.parent]);
      word.push_back(branch.newcomer);
      branch.parent = grown.size() - 1;
      for (const WrongSymbol& symbol : word) Toggle(symbol);
      // With some noise, or one root would give the same word every time.
      const double drawn =
          branch.cost + kCostOfOpenCheck * (static_cast<double>(open_.size()) + random.Unit());
      if ((open_.empty() || step >= least_steps) && drawn < least && EscapesOuterCode(word)) {
        least = drawn;
        best = word;
      }
      if (!open_.empty())
        AddBranches(open_[random.Below(static_cast<int>(open_.size()))], branch, branches);
      for (const WrongSymbol& symbol : word) Undo(symbol);
    }
    const auto key = [](const Branch& of) { return std::tuple(of.cost, of.hash, of.parent); };
    const auto kept = branches.begin() + static_cast<ptrdiff_t>(std::min(width, branches.size()));
    std::ranges::nth_element(branches, kept, {}, key);
    branches.erase(kept, branches.end());
    std::ranges::sort(branches, {}, key);
    const auto alike = [](const Branch& a, const Branch& b) { return a.hash == b.hash; };
    branches.erase(std::unique(branches.begin(), branches.end(), alike), branches.end());
    beam = std::move(branches);
    words = std::move(grown);
  }
  return Closed(std::move(best));
}

}  // namespace subfloor
