#include "server/jobs/waterfall_limit.h"

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {

WaterfallLimit WaterfallLimitOf(const v1::ChannelSpec& channel, std::string_view given,
                                const UsualWaterfallLoss& usual) {
  const bool in_db = ChannelKindOf(channel).axis.sweep.in_db;
  if (given.empty()) return {in_db ? usual.db : usual.of_rber, in_db};
  const std::string lower = Lowercase(Trim(given));
  std::string_view number = lower;
  const bool percent = number.ends_with('%');
  const bool decibels = number.ends_with("db");
  if (in_db ? percent : decibels) {
    Refuse("waterfall_loss: on this channel it is %s",
           in_db ? "in dB, such as 0.05" : "a part of the RBER, such as 2%");
  }
  number.remove_suffix(percent ? 1 : (decibels ? 2 : 0));
  const double loss = ParseReal(Trim(number), "waterfall_loss") / (percent ? 100 : 1);
  if (!(loss >= 0 && loss <= (in_db ? 1 : 0.5)))
    Refuse("waterfall_loss: %s is not in 0 to %s", Quote(given), in_db ? "1 dB" : "50%");
  return {loss, in_db};
}

}  // namespace subfloor
