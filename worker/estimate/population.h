#pragma once

#include <array>
#include <compare>
#include <deque>
#include <memory>
#include <stop_token>
#include <vector>

#include "common/seeded_random.h"
#include "worker/channel/random/gaussian.h"
#include "worker/simulate/experiment.h"

namespace subfloor {

// Where a frame stands on the ladder. Coarse decoders and hard reads give many frames the same
// delay, so each has an exponential random number that breaks ties.
struct Rung {
  double delay = 0;  // Infinite for a failure.
  double tie = 0;

  friend auto operator<=>(const Rung&, const Rung&) = default;
};

// The frames of a run of the ladder, each as the standard normal values that give its noise. What
// happens to a frame depends only on its own random numbers, and so not on the number of lanes.
// The arguments of the constructor outlive it. Not thread-safe.
class Population final : private FrameFeed {
 public:
  using Noise = std::shared_ptr<AlignedVector<float>>;

  struct Frame {
    Noise noise;  // Copies of a frame point to the same values.
    Rung rung;
  };

  // A move draws its step from these multiples of the usual one, since frames near different kinds
  // of failure bear different steps.
  static constexpr std::array kSteps = {0.5, 1.0, 2.0};

  struct Counts {
    uint64_t frames = 0;
    uint64_t failed = 0;
    uint64_t iterations = 0;
  };

  Population(FrameSampler& sampler, FrameDecoder& decoder, NoiseKey key, int size);

  // These two return false if `stop` cut them short.

  // Draws every frame from the channel.
  bool Start(const std::stop_token& stop);

  // Moves each frame by z' = sqrt(1 - s^2) z + s w, with fresh normal w and s about
  // `step`, and undoes a move that falls to `level` or below. That keeps the channel's distribution
  // above the level.
  bool Move(int moves, double step, Rung level, const std::stop_token& stop);

  // For each of kSteps, the moves of the last Move that were kept.
  const std::array<int, kSteps.size()>& kept() const { return kept_; }

  std::vector<Frame>& frames() { return frames_; }
  const Counts& counts() const { return counts_; }

  // A tie-breaker for a frame with this delay, given that it stands above `level`.
  static double FreshTie(double delay, Rung level, SeededRandom& random);

 private:
  struct Mover {
    int moves_done = 0;
    size_t step_index = 0;
    Noise proposal;
    SeededRandom random{0};
  };

  std::optional<uint64_t> Next(std::byte* input) override;
  void Finished(const Decoded& decoded) override;

  FrameSampler& sampler_;
  FrameDecoder& decoder_;
  NoiseKey key_;
  GaussianSource source_;
  std::vector<Frame> frames_;
  std::vector<Mover> movers_;
  std::deque<size_t> waiting_;
  std::vector<Noise> spare_;
  uint64_t first_draw_ = 0;  // Of the present Move.
  int moves_ = 0;
  double step_ = 0;
  Rung level_;
  std::array<int, kSteps.size()> kept_{};
  Counts counts_;
};

}  // namespace subfloor
