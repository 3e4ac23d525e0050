#include "server/jobs/spec_checks.h"

#include "common/wire/channel_table.h"
#include "common/wire/experiment.h"
#include "server/jobs/normalise_channel.h"

namespace subfloor {

void CheckStop(const v1::StopRule& stop) {
  if (stop.has_errors() && stop.errors() == 0) Refuse("errors: must be at least 1");
  if (stop.has_frames() && stop.frames() == 0) Refuse("frames: must be at least 1");
  if (stop.has_time() && SecondsOf(stop.time()) <= 0) Refuse("time: must be above 0");
}

void NormaliseStop(v1::StopRule& stop) {
  CheckStop(stop);
  if (!stop.has_errors() && !stop.has_frames() && !stop.has_time()) {
    stop.set_errors(100);
    stop.set_frames(1'000'000'000);
  }
}

void NormaliseDecoding(v1::ChannelSpec& channel, v1::DecoderSpec& decoder, const Code& code) {
  NormaliseChannel(channel, code);
  const std::optional<int> iterations = ChannelKindOf(channel).iterations;
  if (iterations && !decoder.has_iterations()) decoder.set_iterations(*iterations);
  const DecoderSettings settings = DecoderOf(decoder);
  CheckDecoder(settings, code);
  decoder = DecoderMessage(settings, code.q());
}

void CheckOnePoint(const v1::ChannelSpec& channel, const char* who) {
  if (CountPoints(channel) == 1) return;
  Refuse("%s at one point of the channel, but the sweep has %d", who, CountPoints(channel));
}

}  // namespace subfloor
