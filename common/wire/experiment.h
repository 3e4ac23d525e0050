#pragma once

#include <span>

#include "common/decoder/settings.h"
#include "common/wire/setting_flag.h"
#include "subfloor/v1/experiment.pb.h"

namespace subfloor {

// The fields of DecoderSpec other than its algorithm.
std::span<const SettingFlag> DecoderSettingFlags();

// Throws InputError for a malformed spec. CheckDecoder looks at the values.
DecoderSettings DecoderOf(const v1::DecoderSpec& spec);

// The spec with every default filled in, for a code over GF(q).
v1::DecoderSpec DecoderMessage(const DecoderSettings& settings, int q);

}  // namespace subfloor
