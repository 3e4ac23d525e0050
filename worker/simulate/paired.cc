#include "worker/simulate/paired.h"

#include <set>

#include "worker/channel/random/gaussian.h"
#include "worker/simulate/noise_decoder.h"

namespace subfloor {

std::vector<PairedTally> SimulatePaired(const Code& code, std::span<const Experiment> experiments,
                                        uint64_t first_frame, uint64_t frames,
                                        const std::stop_token& stop) {
  AlignedVector<float> noise;
  for (const Experiment& experiment : experiments)
    noise.resize(std::max(noise.size(), MakeSampler(code, experiment)->normals()));
  GaussianSource source((CounterRandom(experiments[0].noise)));
  const auto draw = [&](size_t frame) {
    source.Draw(first_frame + frame, noise);
    return std::span<const float>(noise);
  };
  std::vector<PairedTally> tallies;
  std::set<uint64_t> failed_in_first;
  for (const Experiment& experiment : experiments) {
    PairedTally& paired = tallies.emplace_back();
    Tally& tally = paired.tally;
    const auto count = [&](const Decoded& decoded) {
      ++tally.frames;
      tally.iterations += decoded.iterations;
      if (!decoded.failed) return;
      const auto bits = static_cast<uint64_t>(decoded.wrong_bits());
      ++tally.frame_errors;
      tally.undetected_errors += decoded.undetected ? 1 : 0;
      tally.bit_errors += bits;
      tally.bit_error_squares += bits * bits;
      if (tallies.size() == 1) failed_in_first.insert(decoded.frame);
      paired.failed_with_first += failed_in_first.count(decoded.frame);
    };
    NoiseDecoder(code, experiment).Run(frames, draw, count, stop);
  }
  return tallies;
}

}  // namespace subfloor
