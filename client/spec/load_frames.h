#pragma once

#include "client/spec/frame_flags.h"
#include "worker/simulate/given_frames.h"

namespace subfloor {

// The flags of `decode` that say what was received.
Flags ReceivedFrameFlags();

// The LLRs of the file that those name, with its notes printed. Throws InputError.
GivenFrames LoadFrames(const Arguments& arguments, const Code& code);

}  // namespace subfloor
