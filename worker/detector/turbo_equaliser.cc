#include "worker/detector/turbo_equaliser.h"

#include <algorithm>

#include "worker/detector/bit_odds.h"

namespace subfloor {

TurboEqualiser::TurboEqualiser(const Code& code, const DecoderSettings& settings,
                               const RecordingChannel& channel, const Reporting& reporting,
                               MakeInner make_decoder)
    : format_(code, settings),
      passes_(channel.passes),
      history_(reporting.history),
      order_(code),
      heard_(code.n() * format_.symbol_bits, 1),
      priors_(heard_.size()),
      detector_(channel.trellis, code.sent() * format_.symbol_bits),
      decoder_(
          make_decoder(code, settings,
                       {reporting.history, /*extrinsics=*/channel.passes > 1, reporting.delay})) {}

bool TurboEqualiser::Run(FrameFeed& feed, const std::stop_token& stop) {
  feed_ = &feed;
  return decoder_->Run(*this, stop);
}

std::optional<uint64_t> TurboEqualiser::Next(std::byte* input) {
  if (to_decode_.empty()) Detect();
  if (to_decode_.empty()) return std::nullopt;
  const uint64_t number = to_decode_.front()->number;
  OddsToInput(Heard(*to_decode_.front()), format_, input);
  decoding_[number] = std::move(to_decode_.front());
  to_decode_.pop_front();
  return number;
}

void TurboEqualiser::Finished(const Decoded& decoded) {
  std::unique_ptr<Frame> frame = std::move(decoding_.extract(decoded.frame).mapped());
  const double delay = frame->iterations + decoded.delay;
  frame->iterations += decoded.iterations;
  std::vector<WrongWord>& history = frame->history;
  history.insert(history.end(), decoded.decisions.begin(), decoded.decisions.end());
  if (history.size() > history_)
    history.erase(history.begin(), history.end() - static_cast<ptrdiff_t>(history_));
  if (decoded.failed && !decoded.undetected && ++frame->passes < passes_) {
    ExtrinsicsToOdds(decoded.extrinsics, Heard(*frame), format_.symbol_bits, priors_);
    order_.Gather(priors_.data(), format_.symbol_bits, frame->sector.priors.data());
    to_detect_.push_back(std::move(frame));
    return;
  }
  feed_->Finished(
      {frame->number, frame->iterations, decoded.failed, decoded.undetected, history, {}, delay});
  spare_.push_back(std::move(frame));
}

std::unique_ptr<TurboEqualiser::Frame> TurboEqualiser::ReadFrame() {
  if (spare_.empty())
    spare_.push_back(std::make_unique<Frame>(Frame{ReadSector(detector_.sector())}));
  const std::optional<uint64_t> number = feed_->Next(spare_.back()->sector.input());
  if (!number) return nullptr;
  std::unique_ptr<Frame> frame = std::move(spare_.back());
  spare_.pop_back();
  frame->number = *number;
  frame->passes = frame->iterations = 0;
  frame->history.clear();
  std::ranges::fill(frame->sector.priors, 1.0F);
  return frame;
}

std::span<const float> TurboEqualiser::Heard(const Frame& frame) {
  if (frame.sector.heard.size() == heard_.size()) return frame.sector.heard;
  order_.Spread(frame.sector.heard.data(), format_.symbol_bits, heard_.data());
  return heard_;
}

void TurboEqualiser::Detect() {
  std::vector<ReadSector*> batch;
  while (batch.size() < detector_.lanes()) {
    if (to_detect_.empty()) {
      std::unique_ptr<Frame> fresh = ReadFrame();
      if (!fresh) break;
      to_detect_.push_back(std::move(fresh));
    }
    batch.push_back(&to_decode_.emplace_back(std::move(to_detect_.front()))->sector);
    to_detect_.pop_front();
  }
  if (!batch.empty()) detector_.Detect(batch);
}

}  // namespace subfloor
