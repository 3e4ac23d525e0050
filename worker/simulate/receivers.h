#pragma once

#include <memory>

#include "worker/simulate/experiment.h"

namespace subfloor {

// `code` and `experiment` outlive the results.

// Takes the channel's own decisions.
std::unique_ptr<FrameDecoder> MakeUndecodedReceiver(const Code& code, const Experiment& experiment);

// What a decoder has to report for the next function.
Reporting ForCounting(Reporting reporting, const DecoderSettings& settings);

// Lets a frame of `decoder` fail only if more bits are wrong, in the columns that count, than an
// outer code corrects. With erasures no failure is undetected.
std::unique_ptr<FrameDecoder> WithCounting(std::unique_ptr<FrameDecoder> decoder, const Code& code,
                                           const DecoderSettings& settings,
                                           const Reporting& reporting);

}  // namespace subfloor
