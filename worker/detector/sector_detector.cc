#include "worker/detector/sector_detector.h"

#include <algorithm>
#include <array>

namespace subfloor {
namespace {

// The odds of a bit that is known, and the limit on those that the detector gives.
constexpr float kCertain = 1e17F;
constexpr int kStart = Sector::kFirstBit - Sector::kKnown;

// Turns the odds of the other bit into those of bit 1, and back.
float Flipped(float ratio, float level) {
  const std::array both = {ratio, 1 / ratio};
  return both[level < 0 ? 1 : 0];
}

}  // namespace

SectorDetector::SectorDetector(const Trellis& trellis, int bits)
    : sector_(bits), bit_at_(bits), bcjr_(trellis, bits + 2 * Sector::kKnown) {
  const std::vector<int> places = Interleaver(bits);
  for (int bit = 0; bit < bits; ++bit) bit_at_[places[bit]] = bit;
}

// The lanes take turns at a short stretch, which stays in the cache while they interleave.
void SectorDetector::Detect(std::span<ReadSector* const> sectors) {
  constexpr int kStretch = 64;
  const ptrdiff_t lanes = bcjr_.lanes();
  const int bits = sector_.bits;
  const int length = bits + 2 * Sector::kKnown;
  const int* bit_at = bit_at_.data();
  for (int first = 0; first < length; first += kStretch) {
    for (ptrdiff_t lane = 0; lane < std::ssize(sectors); ++lane) {
      const float* samples = &sectors[lane]->read[kStart];
      const float* levels = samples + sector_.length;
      const float* odds = sectors[lane]->priors.data();
      float* samples_in = bcjr_.samples() + lane;
      float* priors_in = bcjr_.priors() + lane;
      for (int i = -kMaxPredictorTaps; first == 0 && i < 0; ++i) samples_in[i * lanes] = samples[i];
      for (int i = first, end = std::min(length, first + kStretch); i < end; ++i) {
        const int place = i - Sector::kKnown;
        samples_in[i * lanes] = samples[i];
        priors_in[i * lanes] =
            Flipped(place >= 0 && place < bits ? odds[bit_at[place]] : 1 / kCertain, levels[i]);
      }
    }
  }
  bcjr_.Run();
  for (int first = 0; first < bits; first += kStretch) {
    for (ptrdiff_t lane = 0; lane < std::ssize(sectors); ++lane) {
      const float* levels = &sectors[lane]->read[sector_.length + Sector::kFirstBit];
      const float* ratios = bcjr_.extrinsics() + Sector::kKnown * lanes + lane;
      float* heard = sectors[lane]->heard.data();
      for (int place = first, end = std::min(bits, first + kStretch); place < end; ++place) {
        heard[bit_at[place]] =
            Flipped(std::clamp(ratios[place * lanes], 1 / kCertain, kCertain), levels[place]);
      }
    }
  }
}

}  // namespace subfloor
