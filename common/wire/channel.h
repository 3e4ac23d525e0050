#pragma once

#include "common/channel/channel.h"
#include "common/channel/device.h"
#include "common/text/numbers.h"
#include "subfloor/v1/experiment.pb.h"

namespace subfloor {

Channel ChannelOf(const v1::ChannelPoint& point);

// Whether it is NLM, CHMM or the user's own device.
bool IsFlash(const v1::ChannelSpec& channel);

FlashDevice DeviceOf(const v1::FlashDevice& message);
v1::FlashDevice DeviceMessage(const FlashDevice& device);

// `spec` has its defaults filled in.
Medium MediumOf(const v1::RecordingSpec& spec, double snr_db);
v1::Receiver ReceiverMessage(const RecordingChannel& channel);

}  // namespace subfloor
