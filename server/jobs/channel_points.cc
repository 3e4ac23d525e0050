#include "server/jobs/channel_points.h"

#include <cmath>

#include "common/input_error.h"

namespace subfloor {
namespace {

std::optional<v1::ChannelPoint> AwgnPoint(JobContext& context, double ebn0,
                                          const std::string& code_hash) {
  v1::TaskSpec task;
  task.mutable_rank()->set_code(code_hash);
  const v1::TaskResult* ranked = context.Run(task);
  if (ranked == nullptr) return std::nullopt;
  const std::shared_ptr<const Code> code = context.GetCode(code_hash);
  const int k = code->n() - ranked->rank().rank();
  const AwgnChannel awgn = AwgnFor(*code, k, ebn0);
  const bool ternary = code->q() == 3;
  v1::ChannelPoint point;
  point.set_kind(v1::ChannelSpec::AWGN);
  point.set_ebn0(ebn0);
  point.set_sigma(awgn.sigma);
  point.set_rber(RoundedForKey(ternary ? RawTernaryErrorRate(awgn) : RawBitErrorRate(awgn)));
  return point;
}

std::optional<v1::ChannelPoint> TrainedPoint(JobContext& context, const v1::ChannelSpec& channel,
                                             int index) {
  v1::TaskSpec task;
  v1::ChannelSpec& one = *task.mutable_channel() = channel;
  one.clear_sector_bytes();
  for (auto* sweep : {one.mutable_rber(), one.mutable_wear(), one.mutable_snr()}) {
    if (sweep->empty()) continue;
    sweep->SwapElements(0, index);
    sweep->Truncate(1);
  }
  const v1::TaskResult* result = context.Run(task);
  return result != nullptr ? std::optional(result->channel()) : std::nullopt;
}

}  // namespace

std::optional<v1::ChannelPoint> ResolvePoint(JobContext& context, const v1::ChannelSpec& channel,
                                             int index, const std::string& code_hash) {
  if (channel.kind() == v1::ChannelSpec::BSC) {
    v1::ChannelPoint point;
    point.set_kind(channel.kind());
    point.set_rber(channel.rber(index));
    return point;
  }
  const v1::ChannelPoint* point =
      context.RememberWhenDone(absl::StrFormat("point %d for %s", index, code_hash), [&] {
        return channel.kind() == v1::ChannelSpec::AWGN
                   ? AwgnPoint(context, channel.ebn0(index), code_hash)
                   : TrainedPoint(context, channel, index);
      });
  return point != nullptr ? std::optional(*point) : std::nullopt;
}

}  // namespace subfloor
