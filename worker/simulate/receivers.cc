#include "worker/simulate/receivers.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace subfloor {
namespace {

class UndecodedReceiver final : public FrameDecoder {
 public:
  UndecodedReceiver(const Code& code, const Experiment& experiment)
      : code_(code),
        experiment_(experiment),
        format_(code, experiment.decoder),
        classifier_(code),
        input_(InputBytes(code, experiment)) {}

  bool Run(FrameFeed& feed, const std::stop_token& stop) override {
    while (const std::optional<uint64_t> frame = feed.Next(input_.data())) {
      if (stop.stop_requested()) return false;
      const WrongWord word = ReceivedWord(code_, experiment_, input_);
      const bool failed = !word.empty();
      feed.Finished({.frame = *frame,
                     .failed = failed,
                     .undetected = failed && classifier_.Analyse(word).set_class.b == 0,
                     .decisions = {&word, 1},
                     .delay = 1 / (1 + std::max(0.0, LeastLlr()))});
    }
    return true;
  }

 private:
  double LeastLlr() const {
    if (std::holds_alternative<RecordingChannel>(experiment_.channel)) return 0;
    double least = HUGE_VAL;
    for (int v = 0; v < code_.n(); ++v) {
      for (int x = 1; x < code_.q(); ++x) least = std::min(least, format_.Llr(input_.data(), v, x));
    }
    return least;
  }

  const Code& code_;
  const Experiment& experiment_;
  InputFormat format_;
  Classifier classifier_;
  FrameInput input_;
};

class CountingReceiver final : public FrameDecoder, FrameFeed {
 public:
  CountingReceiver(std::unique_ptr<FrameDecoder> decoder, const Code& code,
                   const std::vector<int>& counted, bool erasures)
      : decoder_(std::move(decoder)), counts_(code.n(), counted.empty()), erasures_(erasures) {
    for (const int v : counted) counts_[v] = true;
  }

  bool Run(FrameFeed& feed, const std::stop_token& stop) override {
    feed_ = &feed;
    return decoder_->Run(*this, stop);
  }

 private:
  std::optional<uint64_t> Next(std::byte* input) override { return feed_->Next(input); }

  void Finished(const Decoded& whole) override {
    Decoded decoded = whole;
    if (whole.failed) {
      int bits = 0;
      for (const auto& [variable, value] : whole.decisions.back())
        bits += counts_[variable] ? std::popcount(value) : 0;
      decoded.counted_bits = bits;
      decoded.failed = bits > 0;
      decoded.undetected = whole.undetected && decoded.failed && !erasures_;
    }
    feed_->Finished(decoded);
  }

  std::unique_ptr<FrameDecoder> decoder_;
  std::vector<bool> counts_;
  bool erasures_;
  FrameFeed* feed_ = nullptr;
};

}  // namespace

std::unique_ptr<FrameDecoder> MakeUndecodedReceiver(const Code& code,
                                                    const Experiment& experiment) {
  return std::make_unique<UndecodedReceiver>(code, experiment);
}

std::unique_ptr<FrameDecoder> WithCounting(std::unique_ptr<FrameDecoder> decoder, const Code& code,
                                           const std::vector<int>& counted, bool erasures) {
  if (counted.empty() && !erasures) return decoder;
  return std::make_unique<CountingReceiver>(std::move(decoder), code, counted, erasures);
}

}  // namespace subfloor
