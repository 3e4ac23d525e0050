#pragma once

#include "common/channel/channel.h"

namespace subfloor {

// Both take BPSK on AWGN or cells of one bit, with equally likely inputs.

// In bits.
double CapacityOf(const Channel& channel);

// About the least FER of any code of n bits with k of information, by the normal approximation of
// Polyanskiy, Poor and Verdu.
double NormalApproximation(const Channel& channel, int n, int k);

}  // namespace subfloor
