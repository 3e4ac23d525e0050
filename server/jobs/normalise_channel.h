#pragma once

#include "common/code/code.h"
#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// Checks that the channel can carry `code`, and fills in the defaults. Throws InputError.
void NormaliseChannel(v1::ChannelSpec& channel, const Code& code);

// The points of a normalised spec.
int CountPoints(const v1::ChannelSpec& channel);

}  // namespace subfloor
