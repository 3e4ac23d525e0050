#pragma once

#include <cstddef>
#include <cstdint>

#include "common/channel/qam.h"

namespace subfloor {

// What was sent and received on one axis of `count` symbols, a multiple of GaussianSource::kGroup.
struct AxisSamples {
  size_t count;
  const int32_t* levels;
  const float* noise;  // Standard normal.
  const float* gains;
};

// Writes the LLR of the axis's bit j in symbol i to llrs[j * stride + i], relative to the bit that
// was sent and without the receiver's scale. Those beyond `reach` need only be beyond it.
void Demap(const QamChannel& channel, const Constellation& points, const AxisSamples& samples,
           float reach, float* llrs, size_t stride);

// Rayleigh gains of mean power 1, each from two standard normal values that are `count` apart.
void GainsFrom(const float* normals, size_t count, float* gains);

}  // namespace subfloor
