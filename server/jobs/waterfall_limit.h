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

// What a kind of job allows unless it is told otherwise.
struct UsualWaterfallLoss {
  double db;
  double of_rber;
};

// Both throw InputError.
WaterfallLimit WaterfallLimitOf(const v1::ChannelSpec& channel, std::string_view given,
                                const UsualWaterfallLoss& usual);

template <typename Spec>
void NormaliseWaterfallLoss(Spec& spec, const UsualWaterfallLoss& usual) {
  const auto [loss, in_db] = WaterfallLimitOf(spec.channel(), spec.waterfall_loss(), usual);
  spec.set_waterfall_loss(in_db ? absl::StrFormat("%gdB", loss)
                                : absl::StrFormat("%g%%", 100 * loss));
}

}  // namespace subfloor
