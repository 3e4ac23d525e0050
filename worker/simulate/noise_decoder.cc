#include "worker/simulate/noise_decoder.h"

#include "common/stop_scope.h"

namespace subfloor {
namespace {

int PassesOf(const Channel& channel) {
  const auto* recording = std::get_if<RecordingChannel>(&channel);
  return recording != nullptr ? recording->passes : 0;
}

}  // namespace

NoiseDecoder::NoiseDecoder(const Code& code, Experiment experiment)
    : experiment_(std::move(experiment)),
      cost_(CostOf(code, experiment_.decoder, PassesOf(experiment_.channel))),
      sampler_(MakeSampler(code, experiment_)),
      decoder_(MakeReceiver(code, experiment_, {.history = 1})),
      // Most of a task's setup is the reading of its code.
      seconds_(cost_.setup / 4) {}

void NoiseDecoder::Run(size_t frames, const NoiseOf& noise, const Take& take,
                       const std::stop_token& stop) {
  noise_ = &noise;
  take_ = &take;
  next_ = iterations_ = 0;
  end_ = frames;
  if (!decoder_->Run(*this, stop)) throw Stopped();
  seconds_ += cost_.Seconds(2.0 * static_cast<double>(frames), static_cast<double>(iterations_));
}

std::optional<uint64_t> NoiseDecoder::Next(std::byte* input) {
  if (next_ == end_) return std::nullopt;
  sampler_->DrawFrom((*noise_)(next_).first(sampler_->normals()));
  sampler_->Emit(input);
  return next_++;
}

void NoiseDecoder::Finished(const Decoded& decoded) {
  iterations_ += decoded.iterations;
  (*take_)(decoded);
}

}  // namespace subfloor
