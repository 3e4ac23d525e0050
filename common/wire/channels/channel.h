#pragma once

#include "common/text/numbers.h"
#include "common/wire/channels/channel_table.h"
#include "common/wire/channels/flash_channels.h"
#include "common/wire/channels/recording_channel.h"
#include "common/wire/channels/sweep.h"

namespace subfloor {

Channel ChannelOf(const v1::ChannelPoint& point);

// Whether it is a Flash cell that is read at some voltages.
bool IsFlash(const v1::ChannelSpec& channel);

}  // namespace subfloor
