#include "server/jobs/channel_points.h"

#include "absl/strings/str_format.h"
#include "common/input_error.h"
#include "common/overloaded.h"

namespace subfloor {
namespace {

using MaybePoint = std::optional<v1::ChannelPoint>;

std::optional<int> InformationBits(JobContext& context, const std::string& code_hash) {
  const std::optional<int> k = InformationSymbols(context, code_hash);
  if (k == 0) Refuse("page: the matrix has rank n, so a page holds no information");
  return k ? std::optional(*k * context.GetCode(code_hash)->field().bits()) : std::nullopt;
}

MaybePoint PointFromRate(JobContext& context, const preparation::FromRate& rule,
                         const v1::ChannelSpec& channel, int index, const std::string& code_hash) {
  const std::optional<int> k = InformationSymbols(context, code_hash);
  if (!k) return std::nullopt;
  v1::ChannelPoint point;
  point.set_kind(channel.kind());
  rule.describe(channel, index, *context.GetCode(code_hash), *k, point);
  return point;
}

MaybePoint PointFromWorker(JobContext& context, const v1::ChannelSpec& channel, int index) {
  const int pages = PointsInPlace(channel);
  v1::TaskSpec task;
  v1::ChannelSpec& one = *task.mutable_channel() = channel;
  one.clear_sector_bytes();
  one.clear_llr_scale();
  one.clear_llr_table();
  for (const Sweep& sweep : Sweeps()) {
    const std::vector<double> values = SweepValues(channel, sweep);
    if (!values.empty()) SetSweep(sweep, {values.at(index / pages)}, one);
  }
  const v1::TaskResult* result = context.Run(task);
  if (result == nullptr) return std::nullopt;
  const v1::ChannelPoint& point = result->channel();
  return point.pages().empty() ? point : point.pages(index % pages);
}

MaybePoint PointOfCells(JobContext& context, const v1::ChannelSpec& channel, int index,
                        const std::string& code_hash) {
  MaybePoint point = PointFromWorker(context, channel, index);
  if (channel.page().empty()) return point;
  const std::optional<int> bits = InformationBits(context, code_hash);
  if (!point || !bits) return std::nullopt;
  point->set_information_bits(*bits);
  return point;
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
      [&](const preparation::PlacedReads&) {
        return PointOfCells(context, channel, index, code_hash);
      },
      [&](const preparation::TrainedReceiver&) { return PointFromWorker(context, channel, index); },
  };
  MaybePoint point = std::visit(prepare, ChannelKindOf(channel).preparation);
  if (point && channel.has_llr_scale()) point->set_llr_scale(channel.llr_scale());
  if (point) *point->mutable_llr_table() = channel.llr_table();
  return point;
}

}  // namespace

std::optional<int> InformationSymbols(JobContext& context, const std::string& code_hash) {
  v1::TaskSpec task;
  task.mutable_rank()->set_code(code_hash);
  const v1::TaskResult* ranked = context.Run(task);
  if (ranked == nullptr) return std::nullopt;
  return context.GetCode(code_hash)->n() - ranked->rank().rank();
}

std::optional<v1::ChannelPoint> ResolvePoint(JobContext& context, const v1::ChannelSpec& channel,
                                             int index, const std::string& code_hash) {
  const auto prepare = [&] { return PreparePoint(context, channel, index, code_hash); };
  if (std::holds_alternative<preparation::Formula>(ChannelKindOf(channel).preparation))
    return prepare();
  const v1::ChannelPoint* point =
      context.RememberWhenDone(absl::StrFormat("point %d for %s", index, code_hash), prepare);
  return point != nullptr ? std::optional(*point) : std::nullopt;
}

std::optional<double> BitsOfUber(JobContext& context, const v1::ChannelSpec& channel,
                                 const std::string& code_hash) {
  if (channel.has_sector_bytes()) return 8.0 * channel.sector_bytes();
  return InformationBits(context, code_hash);
}

}  // namespace subfloor
