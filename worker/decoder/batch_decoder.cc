#include "worker/decoder/batch_decoder.h"

#include <bit>
#include <utility>

#include "worker/simd/targets.h"

namespace subfloor {

BatchDecoder::BatchDecoder(const Code& code, const DecoderSettings& settings, Reporting reporting)
    : whole_(WholeCode(code)),
      max_iterations_(settings.iterations),
      reporting_(reporting),
      decoder_(
          MakeLaneDecoder({code, settings, {&whole_, 1}, reporting.extrinsics, reporting.delay})),
      judge_(code),
      lanes_(decoder_->lanes()),
      extrinsics_(reporting.extrinsics ? static_cast<size_t>(code.n()) * code.q() : 0) {}

bool BatchDecoder::Run(FrameFeed& feed, const std::stop_token& stop) {
  const FlushSubnormals flush;
  LaneSet busy = 0;
  LaneSet fresh = 0;
  int64_t step = 0;
  const auto refill = [&](int lane) {
    const std::optional<uint64_t> frame = feed.Next(decoder_->input(lane));
    if (!frame) return;
    lanes_[lane].frame = *frame;
    lanes_[lane].started = step;
    lanes_[lane].history.clear();
    fresh |= LaneSet{1} << lane;
  };
  for (int lane = 0; lane < decoder_->lanes(); ++lane) refill(lane);

  while ((busy |= fresh) != 0) {
    if (stop.stop_requested()) return false;
    decoder_->Iterate(std::exchange(fresh, 0), judge_.decisions());
    ++step;
    const LaneSet wrong = judge_.WrongLanes() & busy;
    const LaneSet unsatisfied = judge_.UnsatisfiedLanes(wrong, whole_);
    for (LaneSet rest = busy; rest != 0; rest &= rest - 1) {
      const int lane = std::countr_zero(rest);
      const LaneSet bit = LaneSet{1} << lane;
      Lane& state = lanes_[lane];
      const auto iterations = static_cast<int>(step - state.started);
      const bool failed = (wrong & bit) != 0;
      const bool codeword = (unsatisfied & bit) == 0;
      if (failed && (codeword || iterations > max_iterations_ - reporting_.history)) {
        state.history.push_back(judge_.WordOf(lane, whole_.variables));
      }
      const float margin_before = std::exchange(state.margin, judge_.decisions().margins[lane]);
      if (!codeword && iterations < max_iterations_) continue;
      if (!codeword && reporting_.extrinsics) {
        decoder_->Extrinsics(lane, whole_.variables, extrinsics_.data());
      }
      feed.Finished({state.frame, iterations, failed, failed && codeword, state.history,
                     extrinsics_,
                     reporting_.delay ? DelayOf(iterations, margin_before, state.margin) : 0});
      busy &= ~bit;
      refill(lane);
    }
  }
  return true;
}

}  // namespace subfloor
