#include "worker/distance/exhaustive.h"

#include <algorithm>

#include "common/code/circulants.h"
#include "common/stop_scope.h"

namespace subfloor {
namespace {

// To look at one variable of a check.
constexpr double kSecondsInStep = 1.5e-9;

// Grows a word from each variable. Some further variable of an unsatisfied check has to join it, so
// the search takes the check with the fewest, and tries each as the first that does.
class WordCounter {
 public:
  WordCounter(const Code& code, int weight, int part, int parts, double seconds)
      : code_(code),
        weight_(weight),
        part_(part),
        parts_(parts),
        most_steps_(static_cast<uint64_t>(std::min(1e18, seconds / kSecondsInStep))),
        // Labels seldom keep the symmetry of the graph.
        z_(code.q() == 2 ? FindCirculant(code) : 1),
        syndrome_(code.checks()),
        places_(code.checks()),
        hits_(code.n()),
        free_(code.n(), 1) {}

  // A circulant's words are all found from its first variable, after which it is left out. The
  // heaviest go first, since the bounds are tighter without them.
  CountedWords Run() {
    std::vector<int> roots(code_.n() / z_);
    for (size_t i = 0; i < roots.size(); ++i) roots[i] = static_cast<int>(i) * z_;
    std::ranges::stable_sort(roots, std::greater(),
                             [&](int v) { return code_.variable_degree(v); });
    for (const int root : roots) {
      heaviest_ = code_.variable_degree(root);
      free_[root] = 0;
      Try(root, 1);
      std::fill_n(&free_[root], z_, 0);
    }
    found_.seconds = static_cast<double>(steps_) * kSecondsInStep;
    found_.finished = steps_ <= most_steps_;
    return found_;
  }

 private:
  void Add(int variable, Symbol value) {
    for (const int edge : code_.variable_edges(variable)) {
      const int check = code_.check(edge);
      const bool was_unsatisfied = syndrome_[check] != 0;
      syndrome_[check] = code_.AddTerm(syndrome_[check], edge, value);
      if (was_unsatisfied == (syndrome_[check] != 0)) continue;
      if (was_unsatisfied) {
        unsatisfied_[places_[check]] = unsatisfied_.back();
        places_[unsatisfied_.back()] = places_[check];
        unsatisfied_.pop_back();
      } else {
        places_[check] = static_cast<int>(unsatisfied_.size());
        unsatisfied_.push_back(check);
      }
      const int change = was_unsatisfied ? -1 : 1;
      for (const int v : code_.check_variables(check)) hits_[v] += change;
      steps_ += code_.check_degree(check);
    }
  }

  void Try(int variable, Symbol value) {
    if (steps_ > most_steps_) return;
    // Every part goes through the same few words up to this size, and then takes its turn.
    if (std::ssize(word_) == weight_ / 3 && turn_++ % parts_ != static_cast<uint64_t>(part_))
      return;
    word_.push_back({variable, value});
    Add(variable, value);
    if (unsatisfied_.empty()) {
      Count();
    } else if (const int check = CheckToBranchOn(); check >= 0) {
      Branch(check);
    }
    Add(variable, code_.field().Negate(value));
    word_.pop_back();
  }

  void Count() {
    const int block = word_[0].variable / z_;
    const auto alike = static_cast<size_t>(std::ranges::count_if(
        word_, [&](const WrongSymbol& of) { return of.variable / z_ == block; }));
    found_.counts.resize(std::max(found_.counts.size(), alike));
    found_.counts[alike - 1] += static_cast<uint64_t>(z_) * (code_.q() - 1);
    if (!found_.example.empty()) return;
    found_.example = word_;
    std::ranges::sort(found_.example);
  }

  // -1 if the word cannot be finished. A variable on h unsatisfied checks does 1 / h of the work
  // for each, which bounds how many are needed, as Rosnes and Ytrehus do.
  int CheckToBranchOn() {
    ThrowIfStopped();
    const auto room = static_cast<float>(weight_ - std::ssize(word_)) + 1e-3F;
    float needed = 0;
    int best = -1;
    int fewest = INT32_MAX;
    for (const int check : unsatisfied_) {
      int most_hits = 0;
      int choices = 0;
      for (const int v : code_.check_variables(check)) {
        most_hits = std::max(most_hits, hits_[v] * free_[v]);
        choices += free_[v];
      }
      steps_ += code_.check_degree(check);
      if (choices == 0 || (needed += 1 / static_cast<float>(most_hits)) > room) return -1;
      if (choices > fewest || (choices == fewest && check > best)) continue;
      fewest = choices;
      best = check;
    }
    return best;
  }

  int UnsatisfiedWith(int variable, Symbol value) {
    auto count =
        static_cast<int>(unsatisfied_.size()) + code_.variable_degree(variable) - hits_[variable];
    if (code_.q() == 2) return count - hits_[variable];
    for (const int edge : code_.variable_edges(variable))
      count -= code_.AddTerm(syndrome_[code_.check(edge)], edge, value) == 0 ? 1 : 0;
    steps_ += code_.variable_degree(variable);
    return count;
  }

  void Branch(int check) {
    const int most_after = (weight_ - static_cast<int>(word_.size()) - 1) * heaviest_;
    const size_t before = passed_over_.size();
    for (const int v : code_.check_variables(check)) {
      if (free_[v] == 0) continue;
      free_[v] = 0;
      passed_over_.push_back(v);
      for (int value = 1; value < code_.q(); ++value) {
        if (UnsatisfiedWith(v, value) <= most_after) Try(v, value);
      }
    }
    for (; passed_over_.size() > before; passed_over_.pop_back()) free_[passed_over_.back()] = 1;
  }

  const Code& code_;
  int weight_;
  int part_;
  uint64_t parts_;
  uint64_t most_steps_;
  int z_;
  std::vector<Symbol> syndrome_;
  std::vector<int> unsatisfied_;
  std::vector<int> places_;  // Of each check in that list.
  std::vector<int> hits_;    // The unsatisfied checks of each variable.
  std::vector<int> free_;    // 1 if it may still join the word.
  std::vector<int> passed_over_;
  WrongWord word_;
  int heaviest_ = 0;  // Of the free variables.
  uint64_t turn_ = 0;
  uint64_t steps_ = 0;
  CountedWords found_;
};

}  // namespace

CountedWords CountWords(const Code& code, int weight, int part, int parts, double seconds) {
  return WordCounter(code, weight, part, parts, seconds).Run();
}

}  // namespace subfloor
