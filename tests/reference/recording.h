#pragma once

#include <random>
#include <vector>

#include "common/channel/recording.h"

namespace subfloor::reference {

// The samples before the equaliser, made as the model says: the oversampled sum of shifted
// transitions and noise, then the low-pass filter. noise[k * oversampling + phase] and shifts[k]
// are standard normal values, and a shift is already within its limit.
std::vector<double> ReadBackSamples(const Medium& medium, const std::vector<float>& levels,
                                    const std::vector<double>& noise,
                                    const std::vector<double>& shifts);

// The same for fresh noise, and equalised.
std::vector<float> ReadTrack(const RecordingChannel& channel, const std::vector<float>& levels,
                             std::mt19937_64& random);

// The log odds of 1 for each bit, without its own prior. `samples` may be read `order` places
// before its start.
std::vector<double> MapByBruteForce(const Trellis& trellis, const float* samples,
                                    const std::vector<double>& priors);
std::vector<double> MapByRecursion(const Trellis& trellis, const float* samples,
                                   const std::vector<double>& priors);

}  // namespace subfloor::reference
