#pragma once

#include <functional>
#include <span>

#include "common/estimate/cost.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// Decodes frames that are given as the standard normal values of FrameSampler::DrawFrom. The same
// values are the same noise for every decoder, however it rounds or scales its LLRs. `code`
// outlives it. Not thread-safe.
class NoiseDecoder final : private FrameFeed {
 public:
  // It may give more values than are needed.
  using NoiseOf = std::function<std::span<const float>(size_t frame)>;
  using Take = std::function<void(const Decoded&)>;

  NoiseDecoder(const Code& code, Experiment experiment);
  NoiseDecoder(const NoiseDecoder&) = delete;
  NoiseDecoder& operator=(const NoiseDecoder&) = delete;

  size_t normals() const { return sampler_->normals(); }

  // Throws Stopped if `stop` cuts it short.
  void Run(size_t frames, const NoiseOf& noise, const Take& take, const std::stop_token& stop);

  // Of all that it has done, by the cost model.
  double seconds() const { return seconds_; }

 private:
  std::optional<uint64_t> Next(std::byte* input) override;
  void Finished(const Decoded& decoded) override;

  Experiment experiment_;
  DecodingCost cost_;
  std::unique_ptr<FrameSampler> sampler_;
  std::unique_ptr<FrameDecoder> decoder_;
  const NoiseOf* noise_ = nullptr;
  const Take* take_ = nullptr;
  size_t next_ = 0;
  size_t end_ = 0;
  uint64_t iterations_ = 0;
  double seconds_;
};

}  // namespace subfloor
