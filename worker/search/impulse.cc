#include "worker/search/impulse.h"

#include <algorithm>
#include <array>
#include <climits>
#include <map>
#include <utility>

#include "common/seeded_random.h"
#include "worker/channel/tilt.h"

namespace subfloor {
namespace {

// Trials take these in turn. A weak tilt finds the traps that are easiest to fall into, and a
// strong one reaches the others. The values are rough choices.
constexpr std::array kImpulseTilts = {0.6, 0.8, 1.0};
// A rough choice. Larger words reach larger sets, but seldom have few unsatisfied checks.
constexpr int kLargestImpulse = 20;

// Grows words greedily: each new symbol satisfies as many unsatisfied checks as it can.
class WordGrower {
 public:
  explicit WordGrower(const Code& code)
      : code_(code),
        syndrome_(code.checks()),
        votes_(static_cast<size_t>(code.n()) * code.q()),
        in_word_(code.n()) {}

  // The stage of the growth that had the fewest unsatisfied checks, from the third symbol on.
  WrongWord Grow(SeededRandom& random) {
    const int size = 4 + random.Below(kLargestImpulse - 3);
    WrongWord word;
    size_t best_size = 1;
    size_t least_b = SIZE_MAX;
    std::optional<WrongSymbol> next =
        WrongSymbol{random.Below(code_.n()), static_cast<Symbol>(1 + random.Below(code_.q() - 1))};
    while (next) {
      word.push_back(*next);
      Toggle(*next);
      if (unsatisfied_.size() <= least_b || word.size() <= 3) {
        least_b = unsatisfied_.size();
        best_size = word.size();
      }
      next = std::ssize(word) < size ? BestNewcomer(random) : std::nullopt;
    }
    for (const auto& [variable, value] : word) Toggle({variable, code_.field().Negate(value)});
    word.resize(best_size);
    std::sort(word.begin(), word.end());
    return word;
  }

 private:
  void Toggle(const WrongSymbol& symbol) {
    in_word_[symbol.variable] ^= 1;
    for (const int edge : code_.variable_edges(symbol.variable)) {
      const int check = code_.check(edge);
      if (syndrome_[check] == 0) unsatisfied_.push_back(check);
      syndrome_[check] = code_.AddTerm(syndrome_[check], edge, symbol.value);
      if (syndrome_[check] == 0) std::erase(unsatisfied_, check);
    }
  }

  std::optional<WrongSymbol> BestNewcomer(SeededRandom& random) {
    ballots_.clear();
    for (const int check : unsatisfied_) {
      for (int edge = code_.first_edge(check); edge < code_.end_edge(check); ++edge) {
        if (in_word_[code_.variable(edge)] != 0) continue;
        const Symbol value =
            code_.field().Divide(code_.field().Negate(syndrome_[check]), code_.label(edge));
        ballots_.push_back({code_.variable(edge), value});
        ++votes_[code_.variable(edge) * code_.q() + value];
      }
    }
    size_t tied = 0;
    int most = INT_MIN;
    for (const WrongSymbol ballot : ballots_) {
      const int votes = std::exchange(votes_[ballot.variable * code_.q() + ballot.value], 0);
      const int gain = 2 * votes - code_.variable_degree(ballot.variable);
      if (votes == 0 || gain < most) continue;
      if (gain > most) tied = 0;
      most = gain;
      ballots_[tied++] = ballot;
    }
    if (tied == 0) return std::nullopt;
    return ballots_[random.Below(static_cast<int>(tied))];
  }

  const Code& code_;
  std::vector<Symbol> syndrome_;
  std::vector<int> unsatisfied_;
  std::vector<uint16_t> votes_;  // By variable and value. All zero between steps.
  std::vector<uint8_t> in_word_;
  std::vector<WrongSymbol> ballots_;
};

class ImpulseFeed final : public FrameFeed {
 public:
  ImpulseFeed(const Code& code, const Experiment& experiment, uint64_t first, uint64_t trials)
      : code_(code),
        key_(experiment.noise),
        sampler_(MakeSampler(code, experiment)),
        grower_(code),
        classifier_(code),
        next_(first),
        end_(first + trials) {}

  std::optional<uint64_t> Next(std::byte* input) override {
    if (next_ == end_) return std::nullopt;
    SeededRandom random = TrialRandom(key_, next_);
    std::vector<Feature> features;
    AppendFeatures(grower_.Grow(random), code_.field().bits(), *sampler_, features);
    sampler_->Draw(next_);
    for (const Feature feature : features) sampler_->Tilt(feature, TiltOf(next_), random.Unit());
    sampler_->Emit(input);
    return next_++;
  }

  void Finished(const Decoded& decoded) override {
    if (!decoded.failed) return;
    const Trap trap = classifier_.FindTrap(decoded.decisions);
    if (trap.word.empty() || trap.word.size() > kMaxTrapSize) return;
    ImpulseFind& find = finds_.try_emplace(trap.word, ImpulseFind{trap, HUGE_VAL}).first->second;
    find.tilt = std::min(find.tilt, TiltOf(decoded.frame));
  }

  std::vector<ImpulseFind> Finds() const {
    std::vector<ImpulseFind> finds;
    finds.reserve(finds_.size());
    for (const auto& [word, find] : finds_) finds.push_back(find);
    return finds;
  }

 private:
  static double TiltOf(uint64_t trial) { return kImpulseTilts[trial % kImpulseTilts.size()]; }

  const Code& code_;
  NoiseKey key_;
  std::unique_ptr<FrameSampler> sampler_;
  WordGrower grower_;
  Classifier classifier_;
  uint64_t next_;
  uint64_t end_;
  std::map<WrongWord, ImpulseFind> finds_;
};

}  // namespace

std::optional<std::vector<ImpulseFind>> SearchByImpulses(const Code& code,
                                                         const Experiment& experiment,
                                                         uint64_t first_trial, uint64_t trials,
                                                         const std::stop_token& stop) {
  ImpulseFeed feed(code, experiment, first_trial, trials);
  if (!MakeReceiver(code, experiment)->Run(feed, stop)) return std::nullopt;
  return feed.Finds();
}

}  // namespace subfloor
