#pragma once

#include <memory>
#include <vector>

#include "worker/channel/random/gaussian.h"
#include "worker/simulate/noise_decoder.h"

namespace subfloor {

// Frames that follow the failures of a changing pool of decoders.
//
// A walker's noise makes a move of the ladder's kind, which it keeps if a decoder from the pool
// fails on it. So it settles to the channel's density, times the chance that such a decoder fails.
// Unlike stored failures, walkers therefore show the failures that a change adds as well as those
// that it removes. None is ever copied or dropped, so each kind of failure keeps its part of them.
class Walkers {
 public:
  using Noise = std::shared_ptr<const AlignedVector<float>>;

  // They fill the widest lanes. More decoders in a pool show a gradient better than more walkers.
  static constexpr size_t kUsual = 64;

  Walkers(std::vector<Noise> frames, NoiseKey key);

  // Tries the pool's next decoder on the frames as they were when the pool began, and moves the
  // walkers this many times by it. Throws Stopped.
  void Meet(NoiseDecoder& decoder, int moves, const std::stop_token& stop);

  // Ends the pool. Returns each decoder's FER over the mean of them all, less 1.
  std::vector<double> Excesses();

 private:
  std::vector<Noise> tried_;
  std::vector<Noise> moving_;
  std::vector<std::vector<bool>> failed_;  // By decoder, and then by frame.
  GaussianSource source_;
  uint64_t draws_ = 0;
  double step_ = 0.3;
  int proposed_ = 0;
  int kept_ = 0;
};

}  // namespace subfloor
