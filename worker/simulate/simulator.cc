#include "worker/simulate/simulator.h"

#include <algorithm>
#include <climits>
#include <utility>

#include "worker/simulate/retries.h"

namespace subfloor {
namespace {

class BlockFeed final : public FrameFeed {
 public:
  BlockFeed(const Code& code, const Experiment& experiment, std::span<const uint64_t> bounds)
      : sampler_(MakeSampler(code, experiment)),
        wrong_blocks_(code, experiment.decoder),
        classifier_(code),
        bounds_(bounds),
        next_(bounds.front()),
        tallies_(bounds.size() - 1, {.retried = std::vector<uint64_t>(CountRetries(experiment))}),
        failures_(tallies_.size()) {}

  std::optional<uint64_t> Next(std::byte* input) override {
    if (next_ == bounds_.back()) return std::nullopt;
    sampler_->Draw(next_);
    sampler_->Emit(input);
    return next_++;
  }

  void Finished(const Decoded& decoded) override {
    const size_t block =
        std::upper_bound(bounds_.begin(), bounds_.end(), decoded.frame) - bounds_.begin() - 1;
    Tally& tally = tallies_[block];
    ++tally.frames;
    tally.iterations += decoded.iterations;
    for (int i = 0; i < decoded.retries; ++i) ++tally.retried[i];
    if (!decoded.failed) return;
    ++tally.frame_errors;
    if (decoded.undetected) ++tally.undetected_errors;
    const uint64_t bits = decoded.wrong_bits();
    tally.bit_errors += bits;
    tally.bit_error_squares += bits * bits;
    const uint64_t blocks = wrong_blocks_(decoded.decisions.back());
    tally.block_errors += blocks;
    tally.block_error_squares += blocks * blocks;
    Trap trap = classifier_.FindTrap(decoded.decisions);
    ++tally.profile[trap.set_class];
    // The frame number is enough to replay a heavy codeword, and its variables would be bulky.
    if (trap.word.size() > kMaxTrapSize) trap.word = {};
    failures_[block].push_back({decoded.frame, decoded.iterations, std::move(trap)});
  }

  std::vector<Tally> TakeTallies() {
    for (size_t block = 0; block < tallies_.size(); ++block) {
      std::sort(failures_[block].begin(), failures_[block].end(),
                [](const FailedFrame& a, const FailedFrame& b) { return a.frame < b.frame; });
      for (FailedFrame& failure : failures_[block]) tallies_[block].AddExample(std::move(failure));
    }
    return std::move(tallies_);
  }

 private:
  std::unique_ptr<FrameSampler> sampler_;
  BlockCounter wrong_blocks_;
  Classifier classifier_;
  std::span<const uint64_t> bounds_;
  uint64_t next_;
  std::vector<Tally> tallies_;
  std::vector<std::vector<FailedFrame>> failures_;  // By block, in the order they finished.
};

class TraceFeed final : public FrameFeed {
 public:
  TraceFeed(const Code& code, const FrameInput& input, FrameTrace& trace)
      : classifier_(code), input_(input), trace_(trace) {}

  std::optional<uint64_t> Next(std::byte* input) override {
    if (std::exchange(given_, true)) return std::nullopt;
    std::ranges::copy(input_, input);
    return 0;
  }

  void Finished(const Decoded& decoded) override {
    trace_.iterations.assign(decoded.decisions.begin(), decoded.decisions.end());
    trace_.iterations.resize(decoded.iterations);
    if (decoded.failed) {
      trace_.trap = classifier_.FindTrap(
          decoded.decisions.last(std::min<size_t>(kTrapWindow, decoded.decisions.size())));
    }
  }

 private:
  Classifier classifier_;
  const FrameInput& input_;
  FrameTrace& trace_;
  bool given_ = false;
};

}  // namespace

std::optional<std::vector<Tally>> Simulate(const Code& code, const Experiment& experiment,
                                           std::span<const uint64_t> bounds,
                                           const std::stop_token& stop) {
  BlockFeed feed(code, experiment, bounds);
  if (!MakeReceiver(code, experiment)->Run(feed, stop)) return std::nullopt;
  return feed.TakeTallies();
}

FrameTrace TraceFrame(const Code& code, const Experiment& experiment, uint64_t frame) {
  const std::unique_ptr<FrameSampler> sampler = MakeSampler(code, experiment);
  sampler->Draw(frame);
  return TraceInput(code, experiment, InputOf(code, experiment, *sampler));
}

FrameTrace TraceInput(const Code& code, const Experiment& experiment, const FrameInput& input) {
  FrameTrace trace{.received = ReceivedWord(code, experiment, input)};
  TraceFeed feed(code, input, trace);
  MakeReceiver(code, experiment, {.history = INT_MAX})->Run(feed, {});
  return trace;
}

}  // namespace subfloor
