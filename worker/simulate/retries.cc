#include "worker/simulate/retries.h"

#include <algorithm>
#include <climits>
#include <deque>

#include "worker/channel/forwarding_sampler.h"

namespace subfloor {
namespace {

// Where each read's input starts, and their end.
std::vector<size_t> StartsOfReads(const Code& code, std::span<const Experiment> reads) {
  std::vector<size_t> starts = {0};
  for (const Experiment& read : reads) starts.push_back(starts.back() + InputBytes(code, read));
  return starts;
}

// The samplers of all reads draw the same cells, since they have the same outcomes and noise.
class RetrySampler final : public ForwardingSampler {
 public:
  RetrySampler(const Code& code, std::span<const Experiment> reads)
      : ForwardingSampler(MakeSampler(code, reads[0])), starts_(StartsOfReads(code, reads)) {
    for (const Experiment& read : reads.subspan(1)) later_.push_back(MakeSampler(code, read));
  }

  void Draw(uint64_t frame) override {
    ForwardingSampler::Draw(frame);
    for (const auto& sampler : later_) sampler->Draw(frame);
  }

  size_t normals() const override {
    size_t most = ForwardingSampler::normals();
    for (const auto& sampler : later_) most = std::max(most, sampler->normals());
    return most;
  }

  void DrawFrom(std::span<const float> normals) override {
    ForwardingSampler::DrawFrom(normals.first(ForwardingSampler::normals()));
    for (const auto& sampler : later_) sampler->DrawFrom(normals.first(sampler->normals()));
  }

  void Emit(std::byte* input) const override {
    ForwardingSampler::Emit(input);
    for (size_t i = 0; i < later_.size(); ++i) later_[i]->Emit(input + starts_[i + 1]);
  }

  float Tilt(Feature feature, double tilt, double uniform) override {
    for (const auto& sampler : later_) sampler->Tilt(feature, tilt, uniform);
    return ForwardingSampler::Tilt(feature, tilt, uniform);
  }

 private:
  std::vector<size_t> starts_;
  std::vector<std::unique_ptr<FrameSampler>> later_;
};

// The reads take turns, each with the frames that the one before has left.
class RetryReceiver final : public FrameDecoder, FrameFeed {
 public:
  RetryReceiver(const Code& code, const Experiment& experiment, const Reporting& reporting)
      : reads_(EachRead(experiment)),
        starts_(StartsOfReads(code, reads_)),
        keeps_history_(reporting.history == INT_MAX),
        waiting_(reads_.size()) {
    for (const Experiment& read : reads_) decoders_.push_back(MakeReceiver(code, read, reporting));
  }

  bool Run(FrameFeed& feed, const std::stop_token& stop) override {
    feed_ = &feed;
    do {
      took_any_ = false;
      for (read_ = 0; read_ < reads_.size(); ++read_) {
        if (!decoders_[read_]->Run(*this, stop)) return false;
      }
    } while (took_any_);
    return true;
  }

 private:
  struct Frame {
    FrameInput input;
    uint64_t number = 0;
    int iterations = 0;
    double delay = 0;  // The least that the present read can give.
    std::vector<WrongWord> history;
  };

  // Enough to keep the lanes of the next read full for most of its turn.
  size_t MostWaiting() const {
    constexpr size_t kBytes = 32 << 20;
    return std::clamp<size_t>(kBytes / starts_.back(), 8, 1024);
  }

  std::optional<size_t> TakeFresh() {
    if (waiting_[1].size() >= MostWaiting()) return std::nullopt;
    if (spare_.empty()) {
      spare_.push_back(frames_.size());
      frames_.push_back({FrameInput(starts_.back())});
    }
    const size_t slot = spare_.back();
    Frame& frame = frames_[slot];
    const std::optional<uint64_t> number = feed_->Next(frame.input.data());
    if (!number) return std::nullopt;
    spare_.pop_back();
    frame = {std::move(frame.input), *number};
    took_any_ = true;
    return slot;
  }

  std::optional<size_t> TakeWaiting() {
    if (waiting_[read_].empty()) return std::nullopt;
    const size_t slot = waiting_[read_].front();
    waiting_[read_].pop_front();
    return slot;
  }

  std::optional<uint64_t> Next(std::byte* input) override {
    const std::optional<size_t> slot = read_ == 0 ? TakeFresh() : TakeWaiting();
    if (!slot) return std::nullopt;
    std::copy_n(&frames_[*slot].input[starts_[read_]], starts_[read_ + 1] - starts_[read_], input);
    return *slot;
  }

  void Finished(const Decoded& decoded) override {
    const DecoderSettings& settings = reads_[read_].decoder;
    Frame& frame = frames_[decoded.frame];
    frame.iterations += decoded.iterations;
    if (keeps_history_)
      frame.history.insert(frame.history.end(), decoded.decisions.begin(), decoded.decisions.end());
    // Only an outer code shows the controller that a codeword is the wrong one.
    const bool noticed = decoded.failed && (!decoded.undetected || settings.outer_t > 0);
    if (noticed && read_ + 1 < reads_.size()) {
      frame.delay += settings.iterations + 1;
      waiting_[read_ + 1].push_back(decoded.frame);
      return;
    }
    Decoded whole = decoded;
    whole.frame = frame.number;
    whole.iterations = frame.iterations;
    whole.delay += frame.delay;
    whole.retries = static_cast<int>(read_);
    if (keeps_history_) whole.decisions = frame.history;
    feed_->Finished(whole);
    spare_.push_back(decoded.frame);
  }

  std::vector<Experiment> reads_;
  std::vector<size_t> starts_;
  bool keeps_history_;
  std::vector<std::unique_ptr<FrameDecoder>> decoders_;
  std::deque<Frame> frames_;
  // These two hold places in frames_.
  std::vector<size_t> spare_;
  std::vector<std::deque<size_t>> waiting_;
  FrameFeed* feed_ = nullptr;
  size_t read_ = 0;
  bool took_any_ = false;
};

}  // namespace

int CountRetries(const Experiment& experiment) {
  const auto* cells = std::get_if<CellChannel>(&experiment.channel);
  return cells != nullptr ? static_cast<int>(cells->retries.size()) : 0;
}

std::vector<Experiment> EachRead(const Experiment& experiment) {
  if (CountRetries(experiment) == 0) return {experiment};
  const auto& cells = std::get<CellChannel>(experiment.channel);
  std::vector<Experiment> reads;
  for (CellChannel& read : EachRead(cells)) {
    DecoderSettings decoder = experiment.decoder;
    if (!reads.empty()) decoder = cells.retries[reads.size() - 1].decoder.value_or(decoder);
    decoder.counted = experiment.decoder.counted;
    decoder.outer_t = experiment.decoder.outer_t;
    reads.push_back({std::move(read), std::move(decoder), experiment.noise});
  }
  return reads;
}

std::unique_ptr<FrameSampler> MakeRetrySampler(const Code& code, const Experiment& experiment) {
  return std::make_unique<RetrySampler>(code, EachRead(experiment));
}

std::unique_ptr<FrameDecoder> MakeRetryReceiver(const Code& code, const Experiment& experiment,
                                                const Reporting& reporting) {
  return std::make_unique<RetryReceiver>(code, experiment, reporting);
}

}  // namespace subfloor
