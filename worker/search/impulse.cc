#include "worker/search/impulse.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "common/seeded_random.h"
#include "worker/channel/tilt.h"
#include "worker/search/word_grower.h"

namespace subfloor {
namespace {

// Trials take these in turn. A weak tilt finds the traps that are easiest to fall into, and a
// strong one reaches the others. The values are rough choices.
constexpr std::array kImpulseTilts = {0.6, 0.8, 1.0};
// One in this many takes its word from a beam search.
constexpr uint64_t kTrialsForSearch = 8;

class ImpulseFeed final : public FrameFeed {
 public:
  ImpulseFeed(const Code& code, const Experiment& experiment, uint64_t first, uint64_t trials)
      : code_(code),
        key_(experiment.noise),
        sampler_(MakeSampler(code, experiment)),
        grower_(code, experiment.decoder),
        classifier_(code),
        next_(first),
        end_(first + trials) {}

  std::optional<uint64_t> Next(std::byte* input) override {
    if (next_ == end_) return std::nullopt;
    SeededRandom random = TrialRandom(key_, next_);
    std::vector<Feature> features;
    const WrongWord word =
        next_ % kTrialsForSearch == 0 ? grower_.Search(random) : grower_.Grow(random);
    AppendFeatures(word, code_.field().bits(), *sampler_, features);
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
