#pragma once

#include "common/tune/settings_space.h"
#include "subfloor/v1/tune_task.pb.h"

namespace subfloor {

v1::DecoderFile DecoderFileMessage(const TunedDecoder& tuned, int q);

// `experiment` with that decoder and its LLR settings.
v1::Experiment WithDecoder(v1::Experiment experiment, const v1::DecoderFile& file);

// The space around the experiment's decoder.
SettingsSpace SettingsSpaceOf(const v1::Experiment& given, const Code& code);

v1::TuningState TuningStateMessage(const TuningState& state);
TuningState TuningStateOf(const v1::TuningState& message);

}  // namespace subfloor
