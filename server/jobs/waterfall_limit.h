#pragma once

#include <absl/strings/str_format.h>
#include <string_view>

#include "common/wire/channels/channel.h"

namespace subfloor {

// What a waterfall may lose: dB, or a fraction of the raw bit error rate.
struct WaterfallLimit {
  double loss;
  bool in_db;
};

// Both throw InputError.
WaterfallLimit WaterfallLimitOf(const v1::ChannelSpec& channel, std::string_view given);

template <typename Spec>
void NormaliseWaterfallLoss(Spec& spec, const char* usual_in_db, const char* usual_of_rber) {
  if (spec.waterfall_loss().empty()) {
    spec.set_waterfall_loss(ChannelKindOf(spec.channel()).axis.sweep.in_db ? usual_in_db
                                                                           : usual_of_rber);
  }
  const auto [loss, in_db] = WaterfallLimitOf(spec.channel(), spec.waterfall_loss());
  spec.set_waterfall_loss(in_db ? absl::StrFormat("%gdB", loss)
                                : absl::StrFormat("%g%%", 100 * loss));
}

}  // namespace subfloor
