#include "common/wire/tuning.h"

#include "common/wire/channels/channel.h"
#include "common/wire/experiment.h"
#include "common/wire/messages/lists.h"

namespace subfloor {

v1::DecoderFile DecoderFileMessage(const TunedDecoder& tuned, int q) {
  v1::DecoderFile file;
  *file.mutable_decoder() = DecoderMessage(tuned.decoder, q);
  if (tuned.llr_scale != 1) file.set_llr_scale(tuned.llr_scale);
  Assign(*file.mutable_llr_table(), tuned.llr_table);
  return file;
}

v1::Experiment WithDecoder(v1::Experiment experiment, const v1::DecoderFile& file) {
  *experiment.mutable_decoder() = file.decoder();
  CopyLlrSettings(file, *experiment.mutable_channel());
  return experiment;
}

SettingsSpace SettingsSpaceOf(const v1::Experiment& given, const Code& code) {
  return {code, DecoderOf(given.decoder()), ChannelOf(given.channel())};
}

v1::TuningState TuningStateMessage(const TuningState& state) {
  v1::TuningState message;
  Assign(*message.mutable_mean(), state.mean);
  Assign(*message.mutable_spread(), state.spread);
  message.set_price(state.price);
  return message;
}

TuningState TuningStateOf(const v1::TuningState& message) {
  return {VectorOf(message.mean()), VectorOf(message.spread()), message.price()};
}

}  // namespace subfloor
