#include "client/session/limit_guides.h"

#include <absl/strings/str_format.h>
#include <cmath>

#include "common/channel/limits.h"
#include "common/code/rank.h"
#include "common/input_error.h"
#include "common/report/kinds/summary.h"
#include "common/wire/channels/channel.h"
#include "worker/threshold/threshold.h"

namespace subfloor {

std::vector<Plot::Guide> LimitGuides(Connection& connection, const v1::Job& job) {
  using Spec = v1::ChannelSpec;
  constexpr int kStepsInDecade = 4;
  constexpr int kDecades = 30;
  const Summary summary = SummaryOf(job);
  if (summary.points.empty()) Refuse("--limits: job %s has no curve", job.id());
  const Spec& spec = *summary.channel;
  const ChannelKind& kind = ChannelKindOf(spec);
  const auto own = summary.code_hashes.find(summary.points[0].first);
  const Code code =
      connection.GetCode(own != summary.code_hashes.end() ? own->second : job.spec().code().hash());
  const bool bpsk = kind.kind == Spec::AWGN && spec.modulation().empty() &&
                    spec.fading() != Spec::RAYLEIGH && spec.esn0().empty() &&
                    spec.sigma().empty() && code.q() != 3;
  if (!bpsk && kind.kind != Spec::BSC && kind.kind != Spec::BEC)
    Refuse("--limits: they are known for BPSK against Eb/N0, the bsc and the bec");
  const int n = code.sent() * code.field().bits();
  const int k = (code.n() - Rank(code)) * code.field().bits();
  const auto where = [&](const auto& holds) {
    return NoisiestWhere({kind.axis.low, kind.axis.high, bpsk}, [&](double value) {
      if (bpsk) return holds(AwgnAt(value, 1.0 * k / n));
      return holds(kind.kind == Spec::BSC ? BinarySymmetric(value) : BinaryErasure(value));
    });
  };
  const std::optional<double> capacity =
      where([&](const Channel& channel) { return n * CapacityOf(channel) >= k; });
  std::vector<Plot::Guide> guides = {{absl::StrFormat("Capacity at rate %.4g", 1.0 * k / n)},
                                     {absl::StrFormat("Normal approximation for (%d, %d)", n, k)}};
  for (int step = 0; step <= kStepsInDecade * kDecades; ++step) {
    const double fer = std::pow(10, -1.0 * step / kStepsInDecade);
    if (capacity) guides[0].marks.push_back({*capacity, fer});
    if (const auto place = where(
            [&](const Channel& channel) { return NormalApproximation(channel, n, k) <= fer; }))
      guides[1].marks.push_back({*place, fer});
  }
  return guides;
}

}  // namespace subfloor
