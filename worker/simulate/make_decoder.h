#pragma once

#include <memory>

#include "worker/decoder/frame_decoder.h"

namespace subfloor {

// The settings have passed CheckDecoder, and `code` outlives the decoder.
std::unique_ptr<FrameDecoder> MakeDecoder(const Code& code, const DecoderSettings& settings,
                                          const Reporting& reporting = {});

}  // namespace subfloor
