#include "worker/decoder/window_decoder.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "worker/simd/targets.h"

namespace subfloor {

WindowDecoder::WindowDecoder(const Code& code, const DecoderSettings& settings,
                             const Reporting& reporting)
    : stretches_(WindowPositions(code, *settings.window)),
      max_iterations_(settings.iterations),
      first_kept_(std::max(1, settings.iterations - reporting.history + 1)),
      decoder_(
          MakeLaneDecoder({code, settings, stretches_, reporting.extrinsics, reporting.delay})),
      judge_(code),
      classifier_(code),
      lanes_(decoder_->lanes()) {
  if (!reporting.extrinsics) return;
  for (Lane& lane : lanes_) lane.extrinsics.resize(static_cast<size_t>(code.n()) * code.q());
}

bool WindowDecoder::Run(FrameFeed& feed, const std::stop_token& stop) {
  const FlushSubnormals flush;
  for (;;) {
    int count = 0;
    LaneSet busy = 0;
    for (; count < decoder_->lanes(); ++count) {
      const std::optional<uint64_t> frame = feed.Next(decoder_->input(count));
      if (!frame) break;
      lanes_[count].frame = *frame;
      lanes_[count].iterations = 0;
      lanes_[count].delay = 0;
      lanes_[count].wrong.clear();
      busy |= LaneSet{1} << count;
    }
    if (count == 0) return true;
    decoder_->Begin(stretches_.front());
    for (const Stretch& stretch : stretches_) {
      if (stop.stop_requested()) return false;
      if (&stretch != &stretches_.front()) decoder_->Slide(stretch);
      DecodePosition(stretch, busy);
    }
    for (int lane = 0; lane < count; ++lane) Report(lanes_[lane], feed);
  }
}

void WindowDecoder::DecodePosition(const Stretch& stretch, LaneSet busy) {
  const bool first = &stretch == &stretches_.front();
  const bool last = &stretch == &stretches_.back();
  for (int iteration = 1; busy != 0; ++iteration) {
    decoder_->Iterate(first && iteration == 1 ? busy : 0, judge_.decisions());
    const LaneSet going = iteration < max_iterations_ ? judge_.UnsatisfiedLanes(busy, stretch) : 0;
    for (LaneSet rest = busy; rest != 0; rest &= rest - 1) {
      const int index = std::countr_zero(rest);
      const bool done = (going >> index & 1) == 0;
      Lane& lane = lanes_[index];
      if (done || iteration >= first_kept_)
        lane.here.push_back(judge_.WordOf(index, stretch.released));
      const float margin_before = std::exchange(lane.margin, judge_.decisions().margins[index]);
      if (!done) continue;
      lane.delay = std::max(lane.delay, DelayOf(iteration, margin_before, lane.margin));
      lane.iterations = std::max(lane.iterations, iteration);
      if (!std::ranges::all_of(lane.here, &WrongWord::empty)) lane.wrong.push_back(lane.here);
      lane.here.clear();
      if (!lane.extrinsics.empty())
        decoder_->Extrinsics(index, stretch.released, lane.extrinsics.data());
    }
    if (going != 0 && going != busy && !last) decoder_->Hold(busy & ~going);
    busy = going;
  }
}

void WindowDecoder::Report(const Lane& lane, FrameFeed& feed) {
  std::vector<WrongWord> history(std::max(1, lane.iterations - first_kept_ + 1));
  for (const std::vector<WrongWord>& words : lane.wrong) {
    for (size_t i = 0; i < history.size(); ++i) {
      const WrongWord& word = words[std::min(i, words.size() - 1)];
      history[i].insert(history[i].end(), word.begin(), word.end());
    }
  }
  const bool failed = !history.back().empty();
  const bool undetected = failed && classifier_.Analyse(history.back()).set_class.b == 0;
  feed.Finished(
      {lane.frame, lane.iterations, failed, undetected, history, lane.extrinsics, lane.delay});
}

}  // namespace subfloor
