#include "server/jobs/spec_checks.h"

#include "common/code/encoder.h"
#include "common/wire/channels/channel_table.h"
#include "common/wire/channels/flash_channels.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/experiment.h"
#include "server/jobs/normalise_channel.h"

namespace subfloor {

void CheckStop(const v1::StopRule& stop) {
  if (stop.has_errors() && stop.errors() == 0) Refuse("errors: must be at least 1");
  if (stop.has_frames() && stop.frames() == 0) Refuse("frames: must be at least 1");
  CheckTime(stop);
}

void NormaliseStop(v1::StopRule& stop) {
  CheckStop(stop);
  if (!stop.has_errors() && !stop.has_frames() && !stop.has_time()) {
    stop.set_errors(100);
    stop.set_frames(1'000'000'000);
  }
}

namespace {

// Its file may repeat what the job says of the errors that count.
void NormaliseDecoderOfRetry(v1::DecoderSpec& decoder, const DecoderSettings& of_job,
                             const Code& code) {
  DecoderSettings settings = DecoderOf(decoder);
  const bool counts_alike =
      decoder.count() == v1::DecoderSpec::COUNT_UNSPECIFIED ||
      (decoder.count() == v1::DecoderSpec::CODEWORD) == of_job.counted.empty();
  if (!counts_alike || (!settings.counted.empty() && settings.counted != of_job.counted) ||
      (decoder.has_outer_t() && settings.outer_t != of_job.outer_t))
    Refuse(
        "count, information and outer_t are the same for every read; give them to the job's "
        "decoder");
  settings.counted.clear();
  settings.outer_t = 0;
  CheckDecoder(settings, code);
  decoder = DecoderMessage(settings, code.q());
}

}  // namespace

void NormaliseDecoding(v1::ChannelSpec& channel, v1::DecoderSpec& decoder, const Code& code) {
  NormaliseChannel(channel, code);
  const std::optional<int> iterations = ChannelKindOf(channel).iterations;
  if (iterations && !decoder.has_iterations()) decoder.set_iterations(*iterations);
  DecoderSettings settings = DecoderOf(decoder);
  CheckDecoder(settings, code);
  const DecoderKind& kind = DecoderKindOf(settings.algorithm);
  if (channel.has_recording() && !kind.soft_messages)
    Refuse("decoder: %s has no soft output for the detector of the pr channel", kind.name);
  if (channel.kind() == v1::ChannelSpec::BEC && kind.hard_input)
    Refuse("decoder: %s takes hard decisions, and an erasure is none", kind.name);
  // The rounding of the q-ary decoder would break ties, and erasures are nothing but ties.
  if (channel.kind() == v1::ChannelSpec::BEC && code.q() > 2)
    Refuse("the bec channel takes binary codes only");
  if (decoder.count() == v1::DecoderSpec::INFORMATION && settings.counted.empty()) {
    settings.counted = Encoder(code).information();
    if (settings.counted.empty())
      Refuse("count: the matrix has rank n, so there is no information");
  }
  decoder = DecoderMessage(settings, code.q());
  for (int i = 0; i < channel.retries_size(); ++i) {
    if (!channel.retries(i).has_decoder()) continue;
    try {
      NormaliseDecoderOfRetry(*channel.mutable_retries(i)->mutable_decoder(), settings, code);
    } catch (const InputError& error) {
      Refuse("retry %d: %s", i + 1, error.what());
    }
  }
}

// Nothing else in a channel's spec depends on the place, so any will do for the checks.
void NormaliseWithoutSweep(v1::ChannelSpec& channel, v1::DecoderSpec& decoder, const Code& code) {
  const ChannelAxis axis = *AxisOf(channel);
  SetSweep(axis.sweep, {axis.high}, channel);
  NormaliseDecoding(channel, decoder, code);
  SetSweep(axis.sweep, {}, channel);
  TakeWorstPage(channel);
}

void CheckHasNoise(const v1::ChannelSpec& channel) {
  for (const Sweep& sweep : Sweeps()) {
    if (sweep.in_db || sweep.name == "wear" ||
        std::ranges::count(SweepValues(channel, sweep), 0) == 0)
      continue;
    Refuse("%s: at 0 the channel makes no errors, so there is no rate to estimate", sweep.name);
  }
  if (!channel.device().voltages().empty() &&
      RawBitErrorRate(DeviceCell(DeviceOf(channel.device()), 1)) == 0)
    Refuse("device: its levels do not overlap, so the RBER is 0 and there is no rate to estimate");
}

void NormaliseOnePoint(v1::ChannelSpec& channel, const char* who) {
  if (const size_t points = SweepValues(channel).size(); points > 1)
    Refuse("%s at one point of the channel, but the sweep has %d", who, points);
  TakeWorstPage(channel);
}

}  // namespace subfloor
