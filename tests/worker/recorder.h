#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "tests/reference/decoders.h"
#include "worker/channel/frame_sampler.h"
#include "worker/simulate/make_decoder.h"

namespace subfloor {

inline reference::Beliefs BeliefsOf(const InputFormat& format, const std::byte* input) {
  reference::Beliefs beliefs(format.n, std::vector<double>(format.planes + 1));
  const auto* floats = reinterpret_cast<const float*>(input);
  for (int v = 0; v < format.n; ++v) {
    if (format.type == InputFormat::Type::kSteps8) {
      beliefs[v][0] = reinterpret_cast<const int8_t*>(input)[v] * format.fixed.step();
    } else if (format.type == InputFormat::Type::kSteps16) {
      beliefs[v][0] = reinterpret_cast<const int16_t*>(input)[v] * format.fixed.step();
    } else if (format.type == InputFormat::Type::kLlr) {
      beliefs[v][0] = floats[v];
    } else {
      for (int x = 1; x <= format.planes; ++x) {
        beliefs[v][x] = std::log(floats[(x - 1) * format.stride + v]);
      }
    }
  }
  return beliefs;
}

// Records every frame's input and its decisions at every iteration. Without extrinsics, some codes
// get a faster form of their decoder.
class Recorder final : public FrameFeed {
 public:
  Recorder(const Code& code, const DecoderSettings& settings, double sigma, int frames,
           bool with_extrinsics = true)
      : traces(frames),
        extrinsics(frames),
        delays(frames),
        format_(code, settings),
        sampler_(MakeSampler(AwgnChannel{sigma}, format_, {5, 6})) {
    const Reporting reporting{
        .history = settings.iterations,
        .extrinsics = with_extrinsics && DecoderKindOf(settings.algorithm).soft_messages,
        .delay = true};
    MakeDecoder(code, settings, reporting)->Run(*this, {});
  }

  std::optional<uint64_t> Next(std::byte* input) override {
    if (inputs.size() == traces.size()) return std::nullopt;
    sampler_->Draw(inputs.size());
    sampler_->Emit(input);
    inputs.push_back(BeliefsOf(format_, input));
    return inputs.size() - 1;
  }

  void Finished(const Decoded& decoded) override {
    traces[decoded.frame].assign(decoded.decisions.begin(), decoded.decisions.end());
    traces[decoded.frame].resize(decoded.iterations);
    if (!decoded.failed) delays[decoded.frame] = decoded.delay;
    if (decoded.failed && !decoded.undetected) {
      extrinsics[decoded.frame].assign(decoded.extrinsics.begin(), decoded.extrinsics.end());
    }
  }

  std::vector<reference::Beliefs> inputs;
  std::vector<std::vector<WrongWord>> traces;
  std::vector<std::vector<float>> extrinsics;  // Of the frames that reached no codeword.
  std::vector<double> delays;                  // Of those that did not fail.

 private:
  InputFormat format_;
  std::unique_ptr<FrameSampler> sampler_;
};

}  // namespace subfloor
