#include "worker/simulate/receivers.h"

#include <algorithm>
#include <bit>
#include <climits>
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
                   const DecoderSettings& settings, const Reporting& reporting)
      : decoder_(std::move(decoder)),
        counts_(code.n(), settings.counted.empty()),
        corrected_(settings.outer_t),
        erasures_(reporting.erasures),
        wants_delay_(reporting.delay) {
    for (const int v : settings.counted) counts_[v] = true;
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
      decoded.counted_bits = CountedIn(whole.decisions.back());
      decoded.failed = *decoded.counted_bits > corrected_;
      decoded.undetected = whole.undetected && decoded.failed && !erasures_;
    }
    if (wants_delay_ && corrected_ > 0) decoded.delay = DelayBehindOuterCode(whole);
    feed_->Finished(decoded);
  }

  int CountedIn(const WrongWord& word) const {
    int bits = 0;
    for (const auto& [variable, value] : word) bits += counts_[variable] ? std::popcount(value) : 0;
    return bits;
  }

  // The time for which too many bits were wrong. By the last wrong bit, the ladder would fill up
  // with small sets that the outer code corrects. So an iteration with fewer counts only as it
  // comes close.
  double DelayBehindOuterCode(const Decoded& decoded) const {
    constexpr double kToBreakTies = 1e-3;
    double delay = kToBreakTies * decoded.delay;
    for (const WrongWord& word : decoded.decisions) {
      const double part = std::min(1.0, CountedIn(word) / (corrected_ + 1.0));
      delay += part * part * part * part;
    }
    return delay;
  }

  std::unique_ptr<FrameDecoder> decoder_;
  std::vector<bool> counts_;
  int corrected_;
  bool erasures_;
  bool wants_delay_;
  FrameFeed* feed_ = nullptr;
};

}  // namespace

std::unique_ptr<FrameDecoder> MakeUndecodedReceiver(const Code& code,
                                                    const Experiment& experiment) {
  return std::make_unique<UndecodedReceiver>(code, experiment);
}

// INT_MAX itself would ask a plug-in to decode the frame again for each iteration.
Reporting ForCounting(Reporting reporting, const DecoderSettings& settings) {
  if (reporting.delay && settings.outer_t > 0) reporting.history = INT_MAX - 1;
  return reporting;
}

std::unique_ptr<FrameDecoder> WithCounting(std::unique_ptr<FrameDecoder> decoder, const Code& code,
                                           const DecoderSettings& settings,
                                           const Reporting& reporting) {
  if (settings.counted.empty() && settings.outer_t == 0 && !reporting.erasures) return decoder;
  return std::make_unique<CountingReceiver>(std::move(decoder), code, settings, reporting);
}

}  // namespace subfloor
