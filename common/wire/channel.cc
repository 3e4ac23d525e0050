#include "common/wire/channel.h"

namespace subfloor {

Channel ChannelOf(const v1::ChannelPoint& point) { return ChannelKindOf(point).make(point); }

bool IsFlash(const v1::ChannelSpec& channel) {
  return std::holds_alternative<preparation::PlacedReads>(ChannelKindOf(channel).preparation);
}

}  // namespace subfloor
