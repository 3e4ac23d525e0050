// Prints a digest of the noise and of every decision, for each kind of decoder and channel. ./dev
// arm compares what it prints on AArch64 with what it prints on x86-64.

#include <iostream>

#include "common/code/rank.h"
#include "common/recipes/recipes.h"
#include "common/seeded_random.h"
#include "worker/simulate/experiment.h"

namespace subfloor {
namespace {

// The digest is a sum over the frames, since they finish in an order that depends on the lanes.
class DigestFeed final : public FrameFeed {
 public:
  DigestFeed(const Code& code, const Experiment& experiment, uint64_t frames)
      : sampler_(MakeSampler(code, experiment)), frames_(frames) {}

  std::optional<uint64_t> Next(std::byte* input) override {
    if (next_ == frames_) return std::nullopt;
    sampler_->Draw(next_);
    sampler_->Emit(input);
    return next_++;
  }

  void Finished(const Decoded& decoded) override {
    uint64_t hash = MixBits(decoded.frame) + decoded.iterations;
    for (const WrongWord& word : decoded.decisions) {
      for (const auto& [variable, value] : word) hash = MixBits(hash + variable) + value;
      wrong_ += word.size();
    }
    digest_ += MixBits(hash);
  }

  void Print(const char* recipe) const {
    std::cout << recipe << ": " << wrong_ << " wrong decisions, digest " << digest_ << '\n';
  }

 private:
  std::unique_ptr<FrameSampler> sampler_;
  uint64_t frames_;
  uint64_t next_ = 0;
  uint64_t wrong_ = 0;
  uint64_t digest_ = 0;
};

void PrintDigest(const char* recipe, double ebn0, const DecoderSettings& decoder, uint64_t frames) {
  const Code code = BuildRecipe(recipe);
  CheckDecoder(decoder, code);
  const Experiment experiment{AwgnFor(code, code.n() - Rank(code), ebn0), decoder,
                              NoiseAt(1, ebn0, 0)};
  DigestFeed feed(code, experiment, frames);
  MakeReceiver(code, experiment, {.history = decoder.iterations})->Run(feed, {});
  feed.Print(recipe);
}

void PrintDigests() {
  using enum Algorithm;
  for (const Schedule schedule : {Schedule::kFlooding, Schedule::kLayered}) {
    for (const char* recipe : {"array:p=47,gamma=4", "ethernet", "qc:gamma=5,kappa=40,z=250"}) {
      PrintDigest(recipe, 4, {kMinSum, schedule, 20, {{4, 2}}, 0.5}, 50);
      PrintDigest(recipe, 4, {kMinSum, schedule, 20, {{3, 1}}, 0, 0.75}, 50);
      PrintDigest(recipe, 4, {kSumProduct, schedule, 20}, 10);
    }
    PrintDigest("nr:k=8448,n=25344", 1, {kMinSum, schedule, 20, {{4, 2}}, 0.5}, 5);
    PrintDigest("wifi:n=648,rate=1/2", 2, {kMinSum, schedule, 20, {}, 0.25}, 100);
    PrintDigest("wifi:n=648,rate=1/2", 2, {kSoftXor, schedule, 20, {{4, 2}}}, 100);
    for (const char* recipe : {"tanner155:q=3", "tanner155:q=4", "qc:gamma=2,kappa=4,z=25,q=64"})
      PrintDigest(recipe, 2, {kSumProduct, schedule, 20}, 40);
  }
  PrintDigest("sc:p=23,cut=5/11/18,coupling=8", 4, {.iterations = 10, .window = 4}, 20);
  for (const Algorithm hard : {kGallagerB, kBitFlip, kGradientBitFlip})
    PrintDigest("array:p=23,gamma=4", 5.5, {hard}, 200);
}

}  // namespace
}  // namespace subfloor

int main() { subfloor::PrintDigests(); }
