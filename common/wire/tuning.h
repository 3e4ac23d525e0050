#pragma once

#include "common/tune/settings_space.h"
#include "subfloor/v1/tune_task.pb.h"

namespace subfloor {

// Between any two messages that have the receiver's LLR settings. Those of `to` are replaced.
template <typename From, typename To>
void CopyLlrSettings(const From& from, To& to) {
  to.clear_llr_scale();
  if (from.has_llr_scale()) to.set_llr_scale(from.llr_scale());
  *to.mutable_llr_table() = from.llr_table();
}

v1::DecoderFile DecoderFileMessage(const TunedDecoder& tuned, int q);

// `experiment` with that decoder and its LLR settings.
v1::Experiment WithDecoder(v1::Experiment experiment, const v1::DecoderFile& file);

// The space around the experiment's decoder.
SettingsSpace SettingsSpaceOf(const v1::Experiment& given, const Code& code);

v1::TuningState TuningStateMessage(const TuningState& state);
TuningState TuningStateOf(const v1::TuningState& message);

}  // namespace subfloor
