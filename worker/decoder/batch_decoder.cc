#include "worker/decoder/batch_decoder.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "common/code/layers.h"
#include "worker/simd/targets.h"

namespace subfloor {
namespace {

// The margins go by the columns that count, or by the shortest run that holds them.
Stretch CountedPart(const Code& code, const DecoderSettings& settings) {
  Stretch whole = WholeCode(code);
  if (!settings.counted.empty())
    whole.released = {settings.counted.front(), settings.counted.back() + 1};
  return whole;
}

}  // namespace

BatchDecoder::BatchDecoder(const Code& code, const DecoderSettings& settings,
                           const Reporting& reporting)
    : reordered_(settings.layer_order.empty()
                     ? std::nullopt
                     : std::optional(InLayerOrder(code, settings.layer_order))),
      format_(code, settings),
      whole_(CountedPart(code, settings)),
      max_iterations_(settings.iterations),
      reporting_(reporting),
      decoder_(MakeLaneDecoder({reordered_ ? *reordered_ : code,
                                settings,
                                {&whole_, 1},
                                reporting.extrinsics || reporting.beliefs,
                                reporting.delay})),
      judge_(code),
      lanes_(decoder_->lanes()),
      // All of these need the iterations themselves. A trapped frame has a delay if its wrong bits
      // do not count.
      skips_repeats_(!reporting.extrinsics && !reporting.beliefs && !reporting.messages &&
                     !reporting.erasures && (!reporting.delay || settings.counted.empty())),
      digests_(lanes_.size()),
      extrinsics_(reporting.extrinsics || reporting.beliefs
                      ? static_cast<size_t>(code.n()) * code.q()
                      : 0) {}

Verdict BatchDecoder::Judge(LaneSet busy) {
  const std::optional<Verdict>& verdict = judge_.decisions().verdict;
  digested_ = false;
  if (verdict) return *verdict;
  const LaneSet wrong = judge_.WrongLanes() & busy;
  return {wrong, judge_.UnsatisfiedLanes(wrong, whole_)};
}

WrongWord BatchDecoder::WordOf(int lane) {
  if (judge_.decisions().verdict) return decoder_->WordOf(lane);
  return judge_.WordOf(lane, whole_.variables);
}

// Listing a lane's erasures takes as long as a few iterations of one lane, so it is done seldom.
bool BatchDecoder::IsStuck(int lane, int iterations) {
  constexpr int kBetweenLooks = 8;
  if (iterations % kBetweenLooks != 0) return false;
  Lane& state = lanes_[lane];
  const WrongWord before = std::exchange(state.erased, WordOf(lane));
  if (iterations == kBetweenLooks || before != state.erased) return false;
  state.history.insert(state.history.end(), kTrapWindow, before);
  return true;
}

// If the lane is going round in a cycle, this completes its history up to the limit.
bool BatchDecoder::SkipToEnd(int lane, int iterations) {
  // Most frames are decoded by then, and hardly any has begun to repeat.
  constexpr int kFirstWatched = 7;
  // Reading one lane's state takes a pass over that of all, which the skip has to make up for.
  if (!skips_repeats_ || iterations < kFirstWatched ||
      max_iterations_ - iterations < decoder_->lanes() * 3 / 4)
    return false;
  if (!std::exchange(digested_, true)) skips_repeats_ = decoder_->Digest(digests_);
  Lane& state = lanes_[lane];
  if (iterations == kFirstWatched) state.watch.Reset();
  if (!skips_repeats_ ||
      !state.watch.Repeats(*decoder_, lane, digests_[lane], [&] { return WordOf(lane); }))
    return false;
  for (int i = std::max(iterations, max_iterations_ - reporting_.history); i < max_iterations_; ++i)
    state.history.push_back(state.watch.After(i + 1 - iterations));
  return true;
}

void BatchDecoder::ReportBeliefs(int lane) {
  const size_t planes = format_.planes;
  std::vector<double> llrs(format_.n * planes);
  if (!decoder_->Beliefs(lane, llrs)) {
    decoder_->Extrinsics(lane, whole_.variables, extrinsics_.data());
    for (int v = 0; v < format_.n; ++v) {
      const auto log_of = [&](int x) {
        return std::log(std::max<double>(extrinsics_[v * (planes + 1) + x], 1e-300));
      };
      for (int x = 1; x <= format_.planes; ++x)
        llrs[v * planes + x - 1] = format_.Llr(decoder_->input(lane), v, x) + log_of(0) - log_of(x);
    }
  }
  reporting_.beliefs(llrs);
}

void BatchDecoder::ReportMessages(int lane) {
  const std::vector<double> messages = decoder_->Messages(lane);
  if (messages.empty()) throw std::logic_error("this form of the decoder shows no messages");
  reporting_.messages(messages);
}

bool BatchDecoder::Run(FrameFeed& feed, const std::stop_token& stop) {
  const FlushSubnormals flush;
  LaneSet busy = 0;
  LaneSet fresh = 0;
  int64_t step = 0;
  const auto refill = [&](int lane) {
    const std::optional<uint64_t> frame = feed.Next(decoder_->input(lane));
    if (!frame) return;
    lanes_[lane].frame = *frame;
    lanes_[lane].history.clear();
    fresh |= LaneSet{1} << lane;
  };
  for (int lane = 0; lane < decoder_->lanes(); ++lane) refill(lane);

  // Starting any lane takes a pass over the inputs of all, so fresh lanes wait for one another
  // until they have lost about as much time as that takes.
  const int patience = decoder_->lanes() / 8;
  for (int waited = 0; (busy | fresh) != 0;) {
    if (stop.stop_requested()) return false;
    waited += std::popcount(fresh);
    const LaneSet starting = busy == 0 || waited >= patience ? std::exchange(fresh, 0) : 0;
    if (starting != 0) waited = 0;
    for (LaneSet rest = starting; rest != 0; rest &= rest - 1)
      lanes_[std::countr_zero(rest)].started = step;
    busy |= starting;
    decoder_->Iterate(starting, judge_.decisions());
    ++step;
    const auto [wrong, unsatisfied] = Judge(busy);
    for (LaneSet rest = busy; rest != 0; rest &= rest - 1) {
      const int lane = std::countr_zero(rest);
      const LaneSet bit = LaneSet{1} << lane;
      Lane& state = lanes_[lane];
      auto iterations = static_cast<int>(step - state.started);
      const bool failed = (wrong & bit) != 0;
      const bool codeword = (unsatisfied & bit) == 0;
      if (failed && (codeword || iterations > max_iterations_ - reporting_.history)) {
        state.history.push_back(WordOf(lane));
      }
      const float margin_before = std::exchange(state.margin, judge_.decisions().margins[lane]);
      if (reporting_.delay && (iterations == 1 || margin_before <= 0 || state.margin <= 0))
        state.delay = DelayOf(iterations, margin_before, state.margin);
      if (reporting_.beliefs) ReportBeliefs(lane);
      if (reporting_.messages) ReportMessages(lane);
      if (!codeword && iterations < max_iterations_ && SkipToEnd(lane, iterations))
        iterations = max_iterations_;
      if (!codeword && iterations < max_iterations_ &&
          !(reporting_.erasures && IsStuck(lane, iterations)))
        continue;
      if (!codeword && reporting_.extrinsics) {
        decoder_->Extrinsics(lane, whole_.variables, extrinsics_.data());
      }
      feed.Finished({state.frame, iterations, failed, failed && codeword, state.history,
                     extrinsics_, state.delay});
      busy &= ~bit;
      refill(lane);
    }
  }
  return true;
}

}  // namespace subfloor
