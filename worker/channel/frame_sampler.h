#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "common/channel/channel.h"
#include "common/seeded_random.h"
#include "common/sets/tilts.h"
#include "worker/channel/random/counter_random.h"
#include "worker/decoder/input_format.h"

namespace subfloor {

// A frame's noise is independent from one *site* to the next: a cell, a symbol or bit on AWGN, an
// axis of a constellation or with fading its whole point, or the few bits of a magnetic medium
// around one code bit. A feature is a site with a pattern of wrong bits: site << site_bits |
// pattern.
using Feature = uint32_t;

// A tilt multiplies a site's density by e^(tilt * log ratio), unless the sampler gives these
// factors for each site. Its log ratios then only bound them in that way.
using TiltFactors = std::vector<ByTilt>;

// Makes a decoder's input for any frame of a channel. Nothing is encoded: BPSK is symmetric, so it
// carries the all-zero word. Cells and constellations carry random data, and are read relative to
// it. Not thread-safe.
class FrameSampler {
 public:
  virtual ~FrameSampler() = default;

  virtual void Draw(uint64_t frame) = 0;

  // Makes the frame a function of this many independent standard normal values, a multiple of
  // GaussianSource::kGroup. The frame has the channel's distribution, and a small change to the
  // values changes little of it.
  virtual size_t normals() const = 0;
  virtual void DrawFrom(std::span<const float> normals) = 0;
  // The way back. It turns fresh normal values into a random choice among those that give the frame
  // last drawn.
  virtual void FitNormals(std::span<float> normals, SeededRandom& random) = 0;

  // Writes the frame last drawn: in the InputFormat, or for a magnetic medium as a Sector.
  virtual void Emit(std::byte* input) const = 0;

  // The rest is for biased trials. A feature's log ratio is the log of the likelihood of what was
  // received had that pattern been added to the word sent, over its likelihood as sent.

  virtual int site_bits() const = 0;
  // Where a variable lies among those that are sent, or -1 if it is not.
  virtual int PlaceOf(int variable) const { return variable; }
  // Where its further copies lie, if it is repeated.
  virtual std::span<const int> CopiesOf(int /*variable*/) const { return {}; }
  // The site of a bit that is sent, times site_bits, plus its bit in that site's patterns.
  virtual int SeatOf(int position) const { return position; }
  // One more than the largest feature.
  virtual size_t features() const = 0;

  // Where sites can overlap, removes features from `first` on until those that are left do not.
  virtual void DropOverlaps(std::vector<Feature>& /*features*/, size_t /*first*/) const {}
  // A stronger tilt would have no finite mean, or draw only the furthest points of a constellation.
  virtual double most_tilt() const { return HUGE_VAL; }
  // The mean of a tilt's factor at a site.
  virtual double Moment(unsigned pattern, double tilt) const = 0;

  // Draws one site of the frame again, with its density multiplied by the tilt's factor and
  // normalised. `uniform` is a fresh random number in [0, 1). A site is tilted at most once.
  // Returns the new log ratio of the feature, or 0 where sites can overlap.
  virtual float Tilt(Feature feature, double tilt, double uniform) = 0;

  // Writes the log ratio of every feature of the frame to ratios[feature * stride].
  virtual TiltFactors LogRatios(float* ratios, size_t stride) const = 0;
};

std::unique_ptr<FrameSampler> MakeSampler(const Channel& channel, const InputFormat& format,
                                          NoiseKey key);

}  // namespace subfloor
