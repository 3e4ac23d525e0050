#include "worker/simulate/given_frames.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "common/stop_scope.h"

namespace subfloor {
namespace {

class GivenFeed final : public FrameFeed {
 public:
  GivenFeed(const Code& code, const Experiment& experiment, const GivenFrames& frames,
            const std::function<void(const GivenOutcome&)>& take)
      : code_(code),
        format_(code, experiment.decoder),
        bytes_(InputBytes(code, experiment)),
        frames_(frames),
        take_(take),
        classifier_(code) {
    variables_.resize(code.n());
    std::iota(variables_.begin(), variables_.end(), 0);
    if (frames.layout.sent) variables_ = code.SentVariables();
  }

  // Lets the frames up to this one through.
  void Allow(size_t end) { end_ = end; }

  std::optional<uint64_t> Next(std::byte* input) override {
    if (next_ == end_) return std::nullopt;
    const std::span<const double> llrs = frames_.llrs(next_);
    std::fill_n(input, bytes_, std::byte{0});
    const size_t planes = format_.planes;
    std::vector<double> sums(code_.n() * planes);
    for (size_t place = 0; place < variables_.size(); ++place) {
      for (size_t x = 1; x <= planes; ++x)
        sums[variables_[place] * planes + x - 1] += LlrAt(llrs, place, x);
    }
    for (int v = 0; v < code_.n(); ++v) {
      const std::span<const double> own = std::span(sums).subspan(v * planes, planes);
      // The decoder takes no value as much likelier than 0, so all the others give way together.
      const double excess =
          planes > 1 ? std::max(0.0, -std::ranges::min(own) - std::log(1.0 * kMaxSymbolRatio)) : 0;
      for (int x = 1; x <= format_.planes; ++x) format_.SetLlr(own[x - 1] + excess, input, v, x);
    }
    return next_++;
  }

  void Finished(const Decoded& decoded) override {
    GivenOutcome& outcome = early_[decoded.frame] = {decoded.iterations};
    if (decoded.failed) {
      outcome.decisions = decoded.decisions.back();
      outcome.trap = classifier_.FindTrap(decoded.decisions);
    }
    for (; early_.contains(taken_); ++taken_) take_(early_.extract(taken_).mapped());
  }

 private:
  double LlrAt(std::span<const double> llrs, size_t place, size_t x) const {
    // Infinities of both signs must not meet in a sum.
    const auto at = [&](size_t column) { return std::clamp(llrs[column], -1e6, 1e6); };
    if (!frames_.layout.by_bit) return at(place * format_.planes + x - 1);
    const int bits = format_.symbol_bits;
    double sum = 0;
    for (; x != 0; x &= x - 1) {
      const int bit = std::countr_zero(x);
      sum += at(place * bits + (frames_.layout.highest_bit_first ? bits - 1 - bit : bit));
    }
    return sum;
  }

  const Code& code_;
  InputFormat format_;
  size_t bytes_;
  const GivenFrames& frames_;
  const std::function<void(const GivenOutcome&)>& take_;
  std::vector<int> variables_;  // Of each symbol of a row.
  Classifier classifier_;
  std::map<size_t, GivenOutcome> early_;  // They wait for frames before them.
  size_t taken_ = 0;
  size_t next_ = 0;
  size_t end_ = 0;
};

}  // namespace

std::vector<double> LlrsOf(const Code& code, const DecoderSettings& settings,
                           const FrameInput& input) {
  const InputFormat format(code, settings);
  std::vector<double> llrs;
  for (int v = 0; v < code.n(); ++v) {
    for (int x = 1; x < code.q(); ++x) llrs.push_back(format.Llr(input.data(), v, x));
  }
  return llrs;
}

void DecodeGiven(const Code& code, const DecoderSettings& settings, const GivenFrames& frames,
                 const std::function<void(const GivenOutcome&)>& take, const GivenTraces& traces,
                 const std::stop_token& stop) {
  Experiment experiment{AwgnChannel{}, settings, {}};
  // A list of one offset is the same decoder, in the general form that holds every message.
  if (traces.messages && settings.offsets.empty()) experiment.decoder.offsets = {settings.offset};
  GivenFeed feed(code, experiment, frames, take);
  size_t frame = 0;
  Reporting reporting;
  if (traces.beliefs)
    reporting.beliefs = [&](std::span<const double> llrs) { traces.beliefs(frame, llrs); };
  if (traces.messages)
    reporting.messages = [&](std::span<const double> llrs) { traces.messages(frame, llrs); };
  const std::unique_ptr<FrameDecoder> decoder = MakeReceiver(code, experiment, reporting);
  for (const size_t step = traces.beliefs || traces.messages ? 1 : frames.count;
       frame < frames.count; frame += step) {
    feed.Allow(frame + step);
    if (!decoder->Run(feed, stop)) throw Stopped();
  }
}

}  // namespace subfloor
