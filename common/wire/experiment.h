#pragma once

#include <span>

#include "common/decoder/settings.h"
#include "common/wire/messages/setting_flag.h"
#include "subfloor/v1/experiment.pb.h"

namespace subfloor {

// The fields of DecoderSpec other than its algorithm.
std::span<const SettingFlag> DecoderSettingFlags();

// Throws InputError for a malformed spec. CheckDecoder looks at the values.
DecoderSettings DecoderOf(const v1::DecoderSpec& spec);

// The columns that the spec lists as information, ascending.
std::vector<int> CountedColumns(const v1::DecoderSpec& spec);
// What a bit error rate is taken over, for a normalised spec.
int CountedDigits(const v1::DecoderSpec& spec, const Code& code);

// The spec with every default filled in, for a code over GF(q).
v1::DecoderSpec DecoderMessage(const DecoderSettings& settings, int q);

}  // namespace subfloor
