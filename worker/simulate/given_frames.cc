#include "worker/simulate/given_frames.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/code/sent_order.h"

namespace subfloor {
namespace {

class GivenFeed final : public FrameFeed {
 public:
  GivenFeed(const Code& code, const Experiment& experiment, const NumericArray& llrs)
      : code_(code),
        format_(code, experiment.decoder),
        bytes_(InputBytes(code, experiment)),
        llrs_(llrs),
        classifier_(code),
        outcomes_(llrs.rows) {
    const size_t planes = format_.planes;
    const size_t n = code.n();
    by_symbol_ = llrs.columns == n * planes || (llrs.columns != n * code.field().digits() &&
                                                llrs.columns == code.sent() * planes);
    const bool all = llrs.columns == n * (by_symbol_ ? planes : code.field().digits());
    const SentOrder order(code);
    for (int v = 0; v < code.n(); ++v) {
      if (all || order.PlaceOf(v) >= 0) variables_.push_back(v);
    }
    if (!all) variables_.insert(variables_.end(), code.repeated().begin(), code.repeated().end());
  }

  // Lets the frames up to this one through.
  void Allow(size_t end) { end_ = end; }

  std::optional<uint64_t> Next(std::byte* input) override {
    if (next_ == end_) return std::nullopt;
    std::fill_n(input, bytes_, std::byte{0});
    const size_t planes = format_.planes;
    std::vector<double> sums(code_.n() * planes);
    for (size_t place = 0; place < variables_.size(); ++place) {
      for (size_t x = 1; x <= planes; ++x)
        sums[variables_[place] * planes + x - 1] += LlrAt(place, x);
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
    GivenOutcome& outcome = outcomes_[decoded.frame] = {decoded.iterations};
    if (!decoded.failed) return;
    outcome.decisions = decoded.decisions.back();
    outcome.trap = classifier_.FindTrap(decoded.decisions);
  }

  std::vector<GivenOutcome> Take() { return std::move(outcomes_); }

 private:
  double LlrAt(size_t place, size_t x) const {
    // Infinities of both signs must not meet in a sum.
    const auto at = [&](size_t column) { return std::clamp(llrs_.at(next_, column), -1e6, 1e6); };
    if (by_symbol_) return at(place * format_.planes + x - 1);
    double sum = 0;
    for (; x != 0; x &= x - 1) sum += at(place * format_.symbol_bits + std::countr_zero(x));
    return sum;
  }

  const Code& code_;
  InputFormat format_;
  size_t bytes_;
  const NumericArray& llrs_;
  bool by_symbol_ = true;
  std::vector<int> variables_;  // Of each symbol of a row.
  Classifier classifier_;
  std::vector<GivenOutcome> outcomes_;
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

std::vector<size_t> FrameWidths(const Code& code) {
  std::vector<size_t> widths;
  for (const size_t symbols : {code.n(), code.sent()}) {
    for (const size_t values : {code.q() - 1, code.q() == 3 ? 2 : code.field().bits()}) {
      if (std::ranges::count(widths, symbols * values) == 0) widths.push_back(symbols * values);
    }
  }
  return widths;
}

std::vector<GivenOutcome> DecodeGiven(
    const Code& code, const DecoderSettings& settings, const NumericArray& llrs,
    const std::function<void(size_t, std::span<const double>)>& trace) {
  const Experiment experiment{AwgnChannel{}, settings, {}};
  GivenFeed feed(code, experiment, llrs);
  size_t frame = 0;
  Reporting reporting;
  if (trace) reporting.beliefs = [&](std::span<const double> beliefs) { trace(frame, beliefs); };
  const std::unique_ptr<FrameDecoder> decoder = MakeReceiver(code, experiment, reporting);
  for (const size_t step = trace ? 1 : llrs.rows; frame < llrs.rows; frame += step) {
    feed.Allow(frame + step);
    decoder->Run(feed, {});
  }
  return feed.Take();
}

}  // namespace subfloor
