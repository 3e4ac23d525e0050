#pragma once

#include <functional>
#include <optional>

#include "common/channel/channel.h"
#include "common/estimate/axis.h"
#include "worker/threshold/evolution.h"

namespace subfloor {

// In the order of the schema's ThresholdResult.Method.
enum class EvolutionMethod { kErasures, kExit, kIntegers, kGrid };

// Both take BPSK on AWGN, or cells of one bit.

EvolutionMethod EvolutionMethodFor(const Channel& channel, const DecoderSettings& decoder);
bool Decodes(const Ensemble& ensemble, const Channel& channel, const DecoderSettings& decoder,
             const EvolutionPlan& plan);

// The noisiest value of the axis at which `holds`, to four digits or a thousandth of a decibel.
// Nothing if it holds everywhere or nowhere.
std::optional<double> NoisiestWhere(const Axis& axis, const std::function<bool(double)>& holds);

}  // namespace subfloor
