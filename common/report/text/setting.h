#pragma once

#include <string>

#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// Normalised specs in a sentence or two.
std::string FormatChannel(const v1::ChannelSpec& channel);
std::string FormatDecoder(const v1::DecoderSpec& decoder);

}  // namespace subfloor
