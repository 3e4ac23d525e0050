#pragma once

#include "common/wire/channels/channel_table.h"

namespace subfloor {

// The functions of the table's rows for AWGN, the BSC and erasures.

void CheckAxisOnly(const ChannelAxis& axis, const Code& code, v1::ChannelSpec& spec);

void NormaliseAwgn(const ChannelAxis& axis, const Code& code, v1::ChannelSpec& spec);
void DescribeAwgn(const v1::ChannelSpec& spec, int index, const Code& code, int k,
                  v1::ChannelPoint& point);
Channel AwgnOf(const v1::ChannelPoint& point);

void DescribeBsc(double rber, v1::ChannelPoint& point);
Channel BscOf(const v1::ChannelPoint& point);

void DescribeBec(double erasure, v1::ChannelPoint& point);
Channel BecOf(const v1::ChannelPoint& point);

}  // namespace subfloor
