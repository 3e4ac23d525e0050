#pragma once

#include "worker/decoder/input_format.h"

namespace subfloor {

// Writes a decoder's input from the LLR of each bit, which is mean + factor * value. The value for
// bit b of variable v is at b * stride + v.
void WriteBitLlrs(const InputFormat& format, float mean, float factor, const float* values,
                  std::byte* input);

// Turns an input of ratios that holds their logarithms into the ratios.
void RaiseLogRatios(const InputFormat& format, std::byte* input);

}  // namespace subfloor
