#pragma once

#include "common/decoder/settings.h"
#include "subfloor/v1/experiment.pb.h"

namespace subfloor {

// Throws InputError for a malformed spec. CheckDecoder looks at the values.
DecoderSettings DecoderOf(const v1::DecoderSpec& spec);

// The spec with every default filled in, for a code over GF(q).
v1::DecoderSpec DecoderMessage(const DecoderSettings& settings, int q);

}  // namespace subfloor
