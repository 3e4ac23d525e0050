#include "worker/tune/walkers.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/stats/weights.h"

namespace subfloor {

Walkers::Walkers(std::vector<Noise> frames, NoiseKey key)
    : tried_(std::move(frames)), moving_(tried_), source_(CounterRandom(key)) {}

void Walkers::Meet(NoiseDecoder& decoder, int moves, const std::stop_token& stop) {
  std::vector<bool>& failed = failed_.emplace_back(tried_.size());
  const size_t count = tried_.size();
  std::vector<Noise> proposals(count);
  const auto propose = [&](size_t i) {
    auto moved = std::make_shared<AlignedVector<float>>(moving_[i]->size());
    source_.Blend(draws_++, *moving_[i], static_cast<float>(std::sqrt(1 - step_ * step_)),
                  static_cast<float>(step_), *moved);
    return std::span<const float>(*(proposals[i] = std::move(moved)));
  };
  // The first move shares the decoder's lanes with the frames that it is tried on.
  for (int move = 0; move < std::max(1, moves); ++move) {
    const size_t tried = move == 0 ? count : 0;
    decoder.Run(
        tried + (moves > 0 ? count : 0),
        [&](size_t i) {
          return i < tried ? std::span<const float>(*tried_[i]) : propose(i - tried);
        },
        [&](const Decoded& decoded) {
          if (decoded.frame < tried) {
            failed[decoded.frame] = decoded.failed;
            return;
          }
          ++proposed_;
          if (!decoded.failed) return;
          ++kept_;
          moving_[decoded.frame - tried] = proposals[decoded.frame - tried];
        },
        stop);
  }
}

// A frame is drawn in proportion to the decoders that fail on it, so each of them gets an equal
// part of it.
std::vector<double> Walkers::Excesses() {
  std::vector<double> shares(failed_.size());
  double failures = 0;
  for (size_t i = 0; i < tried_.size(); ++i) {
    const auto count = static_cast<double>(
        std::ranges::count_if(failed_, [i](const std::vector<bool>& of) { return of[i]; }));
    failures += count;
    for (size_t k = 0; k < shares.size(); ++k) shares[k] += failed_[k][i] ? 1 / count : 0;
  }
  const auto pool = static_cast<double>(shares.size());
  ScaleToSumOne(shares);
  for (double& share : shares) share = failures > 0 ? share * pool - 1 : 0;

  // A step of 0 would be kept as often as those frames failed, and the aim is half of that.
  const double most = failures / pool / static_cast<double>(tried_.size());
  if (most > 0 && proposed_ > 0) {
    const double error = std::min(1.0, kept_ / (most * proposed_)) - 0.5;
    step_ = RoundedToBits(std::clamp(step_ * (1 + error), 0.02, 0.8), 8);
  }
  proposed_ = kept_ = 0;
  failed_.clear();
  tried_ = moving_;
  return shares;
}

}  // namespace subfloor
