#pragma once

#include "common/channel/channel.h"
#include "common/channel/device.h"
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

// Twelve digits, so that the last bit of a library function does not reach a point's key.
double RoundedForKey(double value);

}  // namespace subfloor
