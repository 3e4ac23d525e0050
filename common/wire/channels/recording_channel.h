#pragma once

#include "common/wire/channels/channel_table.h"

namespace subfloor {

// `spec` has its defaults filled in.
Medium MediumOf(const v1::RecordingSpec& spec, double snr_db);
v1::Receiver ReceiverMessage(const RecordingChannel& channel);

// The functions of the table's row for the recording channel.
void NormaliseRecording(const ChannelAxis& axis, const Code& code, v1::ChannelSpec& spec);
Channel RecordingOf(const v1::ChannelPoint& point);

}  // namespace subfloor
