#pragma once

#include <span>
#include <vector>

#include "common/channel/recording.h"
#include "worker/channel/random/gaussian.h"
#include "worker/channel/recording/filter.h"
#include "worker/simd/aligned.h"

namespace subfloor {

// A stretch of magnetic track and what its head reads. The oversampled signal is never formed:
// everything between the written bits and the samples is linear but for the shifts of transitions,
// and a short polynomial in the shift is exact to about 1e-4. So each source gets one filter at the
// bit rate. Not thread-safe.
class ReadBack {
 public:
  // Samples this close to either end feel that the track ends there.
  static constexpr int kEdge = 40;

  // `length` is a multiple of kFilterGroup.
  ReadBack(const Medium& medium, int length, NoiseKey key);

  int length() const { return length_; }
  // The written bits, as +1 and -1.
  float* levels() { return levels_.data() + kMargin; }
  const float* levels() const { return levels_.data() + kMargin; }
  // Planes of `length` standard normal values: the electronic noise at each phase of the
  // oversampled clock and then, but for an ideal medium, the shift of a transition before each bit.
  int planes() const { return static_cast<int>(noise_.size()) / length_; }
  std::span<float> noise() { return noise_; }
  std::span<const float> noise() const { return noise_; }

  // Random bits and noise.
  void Draw(uint64_t frame);

  // The same from standard normal values: the noise, and then one whose sign is each bit.
  size_t normals() const { return noise_.size() + length_; }
  void DrawFrom(std::span<const float> normals);
  // Gives fresh values the present noise, and the signs of the present bits.
  void FitNormals(std::span<float> normals) const;
  // The samples after the low-pass filter. They last until the next call.
  const float* Sample();
  void Equalise(std::span<const float> equaliser, float* samples);

  // Sets a shift that is too large to the limit, instead of drawing it again.
  void set_clamped() { clamped_ = true; }

 private:
  // Room on either side for the filters to read past the ends of the track.
  static constexpr int kMargin = 64;

  void AddJitter(float* samples);
  float Redrawn(int position) const;

  int length_;
  float jitter_sigma_;
  bool clamped_ = false;
  uint64_t frame_ = 0;
  CounterRandom random_;
  GaussianSource source_;
  Filter signal_;
  std::vector<Filter> by_phase_;
  std::vector<Filter> by_power_;  // Of a shift, from the first.
  AlignedVector<float> noise_;
  AlignedVector<uint8_t> bytes_;
  // These have kMargin zeros at both ends.
  AlignedVector<float> levels_;
  AlignedVector<float> plane_;
  AlignedVector<float> samples_;
  std::vector<float> shifts_;
};

}  // namespace subfloor
