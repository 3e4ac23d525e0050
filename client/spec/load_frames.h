#pragma once

#include "client/spec/frame_flags.h"
#include "subfloor/v1/spec.pb.h"
#include "worker/simulate/given_frames.h"

namespace subfloor {

// The flags of `decode` that say what was received.
Flags ReceivedFrameFlags();

// The LLRs of the file that those name, with its notes printed. Throws InputError.
// `receiver` has the LLR settings of a decoder file.
GivenFrames LoadFrames(const Arguments& arguments, const Code& code, const DecoderSettings& decoder,
                       const v1::ChannelSpec& receiver);

// A text whose first line is a comment with these words holds whole steps of a fixed-point format.
inline constexpr std::string_view kInWholeSteps = "in whole steps";

}  // namespace subfloor
