#pragma once

#include "worker/decoder/frame_decoder.h"

namespace subfloor {

// Its frames end in a codeword key. Run throws std::runtime_error if the plug-in misbehaves.
std::unique_ptr<FrameDecoder> MakePluginDecoder(const Code& code, const DecoderSettings& settings,
                                                const Reporting& reporting);

// The codeword that such a decoder is sent for this input.
std::vector<Symbol> WordSentToPlugin(const Code& code, const DecoderSettings& settings,
                                     const std::byte* input);

}  // namespace subfloor
