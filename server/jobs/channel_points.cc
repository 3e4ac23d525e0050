#include "server/jobs/channel_points.h"

#include "absl/strings/str_format.h"
#include "common/overloaded.h"

namespace subfloor {
namespace {

using MaybePoint = std::optional<v1::ChannelPoint>;

MaybePoint PointFromRate(JobContext& context, const preparation::FromRate& rule,
                         const v1::ChannelSpec& channel, int index, const std::string& code_hash) {
  v1::TaskSpec task;
  task.mutable_rank()->set_code(code_hash);
  const v1::TaskResult* ranked = context.Run(task);
  if (ranked == nullptr) return std::nullopt;
  const std::shared_ptr<const Code> code = context.GetCode(code_hash);
  v1::ChannelPoint point;
  point.set_kind(channel.kind());
  rule.describe(channel, index, *code, code->n() - ranked->rank().rank(), point);
  return point;
}

MaybePoint PointFromWorker(JobContext& context, const v1::ChannelSpec& channel, int index) {
  v1::TaskSpec task;
  v1::ChannelSpec& one = *task.mutable_channel() = channel;
  one.clear_sector_bytes();
  one.clear_llr_scale();
  one.clear_llr_table();
  for (const Sweep& sweep : Sweeps()) {
    const std::vector<double> values = SweepValues(channel, sweep);
    if (!values.empty()) SetSweep(sweep, {values.at(index)}, one);
  }
  const v1::TaskResult* result = context.Run(task);
  return result != nullptr ? std::optional(result->channel()) : std::nullopt;
}

MaybePoint PreparePoint(JobContext& context, const v1::ChannelSpec& channel, int index,
                        const std::string& code_hash) {
  const Overloaded prepare = {
      [&](const preparation::Formula& rule) {
        v1::ChannelPoint point;
        point.set_kind(channel.kind());
        rule.describe(SweepValues(channel).at(index), point);
        return MaybePoint(point);
      },
      [&](const preparation::FromRate& rule) {
        return PointFromRate(context, rule, channel, index, code_hash);
      },
      [&](const preparation::PlacedReads&) { return PointFromWorker(context, channel, index); },
      [&](const preparation::TrainedReceiver&) { return PointFromWorker(context, channel, index); },
  };
  MaybePoint point = std::visit(prepare, ChannelKindOf(channel).preparation);
  if (point && channel.has_llr_scale()) point->set_llr_scale(channel.llr_scale());
  if (point) *point->mutable_llr_table() = channel.llr_table();
  return point;
}

}  // namespace

std::optional<v1::ChannelPoint> ResolvePoint(JobContext& context, const v1::ChannelSpec& channel,
                                             int index, const std::string& code_hash) {
  const auto prepare = [&] { return PreparePoint(context, channel, index, code_hash); };
  if (std::holds_alternative<preparation::Formula>(ChannelKindOf(channel).preparation))
    return prepare();
  const v1::ChannelPoint* point =
      context.RememberWhenDone(absl::StrFormat("point %d for %s", index, code_hash), prepare);
  return point != nullptr ? std::optional(*point) : std::nullopt;
}

}  // namespace subfloor
