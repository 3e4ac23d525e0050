#pragma once

#include "common/channel/device.h"
#include "common/wire/channels/flash_reads.h"

namespace subfloor {

inline constexpr std::string_view kWhyNoSweep =
    "its counts say nothing of the tails at another wear; fit a mean and a sigma to each level, "
    "and sweep those";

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

}  // namespace subfloor
