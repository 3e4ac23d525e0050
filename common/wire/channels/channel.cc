#include "common/wire/channels/channel.h"
#include "common/wire/messages/lists.h"

namespace subfloor {

Channel ChannelOf(const v1::ChannelPoint& point) {
  Channel channel = ChannelKindOf(point).make(point);
  const double scale = point.has_llr_scale() ? point.llr_scale() : 1;
  if (auto* awgn = std::get_if<AwgnChannel>(&channel)) awgn->llr_scale = scale;
  if (auto* qam = std::get_if<QamChannel>(&channel)) qam->llr_scale = scale;
  if (auto* cells = std::get_if<CellChannel>(&channel)) {
    cells->llr_scale = scale;
    cells->llr_table = VectorOf(point.llr_table());
  }
  return channel;
}

bool IsFlash(const v1::ChannelSpec& channel) {
  return std::holds_alternative<preparation::PlacedReads>(ChannelKindOf(channel).preparation);
}

}  // namespace subfloor
