#pragma once

#include "common/channel/device.h"
#include "common/wire/channels/channel_table.h"

namespace subfloor {

FlashDevice DeviceOf(const v1::FlashDevice& message);
v1::FlashDevice DeviceMessage(const FlashDevice& device);

// The rest are the functions of the table's rows for the Flash channels.

void NormaliseNlm(const ChannelAxis& axis, const Code& code, v1::ChannelSpec& spec);
void NormaliseChmm(const ChannelAxis& axis, const Code& code, v1::ChannelSpec& spec);
void NormaliseOwnDevice(const ChannelAxis& axis, const Code& code, v1::ChannelSpec& spec);

FlashCell NlmCellAt(const v1::ChannelSpec& spec, v1::ChannelPoint& point);
FlashCell ChmmCellAt(const v1::ChannelSpec& spec, v1::ChannelPoint& point);
FlashCell OwnCellAt(const v1::ChannelSpec& spec, v1::ChannelPoint& point);

Channel NlmOf(const v1::ChannelPoint& point);
// For a point that lists its transition probabilities.
Channel ListedCellsOf(const v1::ChannelPoint& point);

}  // namespace subfloor
