#include "worker/tasks/analysis_tasks.h"

#include <absl/strings/str_join.h>

#include "common/channel/limits.h"
#include "common/code/rank.h"
#include "common/input_error.h"
#include "common/wire/channels/channel.h"
#include "common/wire/encoding.h"
#include "common/wire/experiment.h"
#include "common/wire/messages/lists.h"
#include "common/wire/tally.h"
#include "common/wire/threshold.h"
#include "common/wire/tuning.h"
#include "worker/distance/exhaustive.h"
#include "worker/distance/light_words.h"
#include "worker/tasks/channel_task.h"
#include "worker/threshold/base_search.h"
#include "worker/threshold/threshold.h"

namespace subfloor {
namespace {

// Nothing if a device cannot be made that noisy.
std::optional<v1::ChannelPoint> PointOnAxis(v1::ChannelSpec spec, double value, double rate) {
  const ChannelKind& kind = ChannelKindOf(spec);
  v1::ChannelPoint point;
  point.set_kind(kind.kind);
  if (const auto* formula = std::get_if<preparation::Formula>(&kind.preparation)) {
    formula->describe(value, point);
  } else if (IsFlash(spec)) {
    SetSweep(kind.axis.sweep, {value}, spec);
    try {
      point = RunChannel(spec).channel();
    } catch (const InputError&) {
      return std::nullopt;
    }
  } else {
    const AwgnChannel awgn = AwgnAt(value, rate);
    point.set_sigma(awgn.sigma);
    point.set_rber(RawBitErrorRate(awgn));
  }
  CopyLlrSettings(spec, point);
  return point;
}

void FindThreshold(const v1::ThresholdSpec& spec, const Ensemble& ensemble,
                   v1::ThresholdResult& result) {
  const DecoderSettings decoder = DecoderOf(spec.decoder());
  EvolutionPlan plan{.ber = spec.ber(), .changing = static_cast<int>(decoder.listed_iterations())};
  if (spec.decoder().has_iterations()) plan.iterations = decoder.iterations;
  // Without a limit or a rule that changes, the schedule hardly matters and flooding is quicker.
  plan.layered = decoder.schedule == Schedule::kLayered && (plan.iterations || plan.changing > 0);
  if (plan.layered && !ensemble.structured)
    Refuse(
        "schedule: layered iterations need block rows, and these edges go by their degrees alone");
  const ChannelAxis& axis = ChannelKindOf(spec.channel()).axis;
  const auto point_at = [&](double value) {
    return PointOnAxis(spec.channel(), value, result.rate());
  };
  const auto noisiest = [&](const std::function<bool(const Channel&)>& holds) {
    const std::optional<double> found =
        NoisiestWhere({axis.low, axis.high, axis.sweep.in_db}, [&](double value) {
          const std::optional<v1::ChannelPoint> point = point_at(value);
          return point && holds(ChannelOf(*point));
        });
    return found && point_at(*found * (1 + 1e-3))
               ? std::optional(std::stod(absl::StrFormat("%.5g", *found)))
               : std::nullopt;
  };
  const std::optional<double> threshold = noisiest([&](const Channel& channel) {
    result.set_method(static_cast<v1::ThresholdResult::Method>(
        static_cast<int>(EvolutionMethodFor(channel, decoder)) + 1));
    return Decodes(ensemble, channel, decoder, plan);
  });
  const std::optional<double> capacity =
      noisiest([&](const Channel& channel) { return CapacityOf(channel) >= result.rate(); });
  result.set_sweep(std::string(axis.sweep.name));
  result.set_structured(ensemble.structured);
  if (capacity) result.set_capacity(*capacity);
  if (!threshold) return;
  const v1::ChannelPoint point = point_at(*threshold).value();
  result.set_threshold(*threshold);
  result.set_rber(RoundedForKey(point.rber()));
  if (axis.sweep.in_db) result.set_sigma(RoundedForKey(point.sigma()));
  if (!capacity) return;
  result.set_gap(RoundedForKey(axis.sweep.in_db
                                   ? *threshold - *capacity
                                   : 1 - point.rber() / point_at(*capacity).value().rber()));
}

}  // namespace

v1::TaskResult RunThreshold(const v1::ThresholdTask& task, const TaskContext& context) {
  v1::TaskResult answer;
  v1::ThresholdResult& result = *answer.mutable_threshold();
  Ensemble ensemble;
  if (task.code().empty()) {
    ensemble = EnsembleOf(task.spec());
    result.set_rate(DesignRate(ensemble));
  } else {
    const Code code = context.GetCode(task.code());
    const DecoderSettings decoder = DecoderOf(task.spec().decoder());
    ensemble = EnsembleOf(code, decoder.counted, decoder.layer_order);
    result.set_rate(CodeRate(code, code.n() - Rank(code)));
  }
  if (!(result.rate() > 0 && result.rate() < 1))
    Refuse("the rate is %g, and a threshold needs one between 0 and 1", result.rate());
  FindThreshold(task.spec(), ensemble, result);
  return answer;
}

v1::TaskResult RunDistance(const v1::DistanceTask& task, const TaskContext& context) {
  const Code code = context.GetCode(task.code());
  v1::TaskResult result;
  v1::DistanceOutcome& outcome = *result.mutable_distance();
  if (task.weight() == 0) {
    *outcome.mutable_word() = WordMessage(FindLightWord(code, task.seed(), task.seconds()));
    return result;
  }
  const CountedWords counted =
      CountWords(code, task.weight(), task.part(), std::max(1, task.parts()), task.seconds());
  *outcome.mutable_word() = WordMessage(counted.example);
  outcome.set_finished(counted.finished);
  outcome.set_seconds(counted.seconds);
  Assign(*outcome.mutable_counts(), counted.counts);
  return result;
}

v1::TaskResult RunBase(const v1::BaseTask& task) {
  const BaseSearchPlan plan{{task.rows(), task.columns(), task.edges(), task.least()},
                            task.iterations(),
                            task.seconds(),
                            task.seed()};
  if (!plan.shape.IsPossible()) Refuse("no base matrix has that shape");
  const FoundBase found =
      task.start().empty()
          ? SearchLeastThreshold(plan)
          : SearchFewestWalks(plan, BaseMatrixOf({task.start().begin(), task.start().end()}),
                              task.most_threshold());
  v1::TaskResult result;
  for (const std::vector<int>& row : found.base)
    result.mutable_base()->add_base(absl::StrJoin(row, "/"));
  result.mutable_base()->set_threshold(found.threshold);
  result.mutable_base()->set_light_walks(found.light_walks);
  return result;
}

v1::TaskResult RunEncoding(const v1::RankTask& task, const TaskContext& context) {
  const Code code = context.GetCode(task.code());
  v1::TaskResult result;
  *result.mutable_encoding() = EncodingOf(QuickEncoder(code, Rank(code)));
  return result;
}

}  // namespace subfloor
