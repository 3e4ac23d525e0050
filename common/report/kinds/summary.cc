#include "common/report/kinds/summary.h"

#include <absl/strings/str_format.h>

#include <cmath>
#include <set>

#include "common/report/kinds/analysis.h"
#include "common/report/kinds/crossing.h"
#include "common/report/kinds/design.h"
#include "common/report/kinds/designed_code.h"
#include "common/report/kinds/gain.h"
#include "common/report/kinds/optimisation.h"
#include "common/report/kinds/ranking.h"
#include "common/report/kinds/sets.h"
#include "common/report/kinds/tuning.h"
#include "common/report/text/setting.h"
#include "common/text/numbers.h"
#include "common/wire/channels/channel.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

template <typename Spec>
std::string FormatSetting(const Spec& spec) {
  return FormatChannel(spec.channel()) + " " + FormatDecoder(spec.decoder());
}

template <typename Spec, typename Result>
Summary OfSweep(const v1::Job& job, const Spec& spec, const Result& result) {
  Summary summary{.subject = job.spec().code().name(),
                  .setting = FormatSetting(spec),
                  .channel = &spec.channel(),
                  .channel_text = FormatChannel(spec.channel()),
                  .decoder_text = FormatDecoder(spec.decoder()),
                  .sweep = true};
  for (const v1::Point& point : result.points())
    summary.points.emplace_back(FormatPlace(point), point);
  if (result.has_worst_page())
    summary.conclusion = absl::StrFormat("Page %d is the worst.\n", result.worst_page());
  return summary;
}

// Empty if no point ended short of its precision.
std::string AdviceOnWork(const v1::EstimateResult& result) {
  double wanted = 0;
  int points = 0;
  for (const v1::Point& point : result.points()) {
    wanted += point.work_wanted();
    points += point.has_work_wanted() ? 1 : 0;
  }
  if (points == 0) return "";
  return absl::StrFormat(
      "%s short of the precision. About --work %s would settle that, and uses the stored work.\n",
      result.points_size() == 1 ? "The point ended"
                                : absl::StrFormat("%d of the points ended", points),
      FormatWork(result.work() + wanted));
}

Summary OfEstimate(const v1::Job& job) {
  Summary summary = OfSweep(job, job.spec().estimate(), job.estimate());
  if (!job.estimate().coverage().searched().empty())
    summary.coverage = kAboutEstimates + ("Listed: " + FormatCoverage(job.estimate().coverage()));
  const v1::EstimateSpec& spec = job.spec().estimate();
  if (job.state() == v1::Job::DONE && spec.has_down_to() && !spec.has_target_fer() &&
      !summary.points.empty() && summary.points.back().second.fer() > spec.down_to()) {
    summary.conclusion =
        absl::StrFormat("The curve ends above %g, since %s.\n", spec.down_to(),
                        spec.has_time()   ? "its time or the channel's range ran out"
                        : spec.has_work() ? "its work or the channel's range ran out"
                                          : "the channel's range ran out");
  }
  const v1::Crossing& crossing = job.estimate().crossing();
  const bool crosses = spec.has_cross() || spec.has_cross_uber();
  if (job.state() == v1::Job::DONE ? crosses : crossing.has_value())
    summary.conclusion = FormatCrossing(spec, crossing);
  if (job.state() == v1::Job::DONE && !crosses) summary.conclusion += AdviceOnWork(job.estimate());
  return summary;
}

Summary OfOptimize(const v1::Job& job) {
  const v1::OptimizeResult& result = job.optimize();
  Summary summary{
      .subject = job.spec().code().name(),
      .setting = FormatSetting(job.spec().optimize()),
      .channel = &job.spec().optimize().channel(),
      .channel_text = FormatChannel(job.spec().optimize().channel()),
      .decoder_text = FormatDecoder(job.spec().optimize().decoder()),
      .table_heading = "Rounds",
      .code_hashes = {{"after", result.code_hash()}, {"rejected", result.rejected_code_hash()}}};
  if (!result.rounds().empty()) summary.table = RoundsTable(result);
  if (result.has_before()) summary.points.emplace_back("before", result.before());
  if (result.edges_changed() > 0) summary.points.emplace_back("after", result.after());
  if (result.has_rejected()) summary.points.emplace_back("rejected", result.rejected());
  for (int i = 0; i < result.after_curve_size(); ++i) {
    summary.leading.emplace_back("before", result.before_curve(i));
    summary.leading.emplace_back("after", result.after_curve(i));
  }
  if (result.has_after_coverage()) {
    summary.coverage = kAboutEstimates + ("Listed: " + FormatCoverage(result.after_coverage())) +
                       "Optimised against: " +
                       (result.optimized_against().words() == 0 && !result.rounds().empty()
                            ? "short cycles, and leafless sets in " +
                                  FormatRanges(result.optimized_against()) + ".\n"
                            : FormatCoverage(result.optimized_against()));
  }
  if (result.has_after()) summary.conclusion = FormatOutcome(job.spec().optimize(), result);
  summary.gain = ShortGain(result);
  summary.changed = "code";
  return summary;
}

Summary OfKind(const v1::Job& job) {
  const v1::JobSpec& spec = job.spec();
  switch (spec.kind_case()) {
    case v1::JobSpec::kSimulate:
      return OfSweep(job, spec.simulate(), job.simulate());
    case v1::JobSpec::kSets:
      return {.subject = spec.code().name(), .text = FormatSets(spec.sets(), job.sets())};
    case v1::JobSpec::kEstimate:
      return OfEstimate(job);
    case v1::JobSpec::kOptimize:
      return OfOptimize(job);
    case v1::JobSpec::kDesign:
      return {.subject = EnumName(spec.design().kind()), .text = FormatDesign(job.design())};
    case v1::JobSpec::kCompare:
      return SummaryOfComparison(job);
    case v1::JobSpec::kTune:
      return SummaryOfTuning(job);
    case v1::JobSpec::kThreshold:
      return SummaryOfThreshold(job);
    case v1::JobSpec::kDistance:
      return SummaryOfDistance(job);
    case v1::JobSpec::kDesignCode:
      return SummaryOfDesignedCode(job);
    case v1::JobSpec::KIND_NOT_SET:
      break;
  }
  return {.subject = spec.code().name()};
}

// Empty on other channels. Stored points of earlier releases do not say their sector.
std::string AboutCells(const v1::ChannelSpec& channel, const LabelledPoints& points) {
  std::set<int64_t> sectors;
  for (const auto& [label, point] : points) {
    if (point.has_uber())
      sectors.insert(point.has_uber_bits() ? point.uber_bits()
                                           : int64_t{8} * channel.sector_bytes());
  }
  sectors.erase(0);
  if (sectors.empty()) return "";
  const bool information = !channel.page().empty() && !channel.has_sector_bytes();
  std::string text = absl::StrFormat(
      "\nThe UBER is the FER over %s.",
      sectors.size() > 1 ? "each code's information bits"
                         : (information ? "the " : "a sector of ") + GroupDigits(*sectors.begin()) +
                               (information ? " information bits" : " bits"));
  if (IsFlash(channel) && channel.page().empty() &&
      (BitsInCell(channel) > 1 || points[0].second.spans_cells()))
    text += " The codeword spans whole cells; --page keeps it in one page, as a drive does.";
  return text;
}

}  // namespace

Summary SummaryOf(const v1::Job& job) {
  Summary summary = OfKind(job);
  if (summary.channel != nullptr) summary.setting += AboutCells(*summary.channel, summary.points);
  return summary;
}

LabelledPoints AllPointsOf(const Summary& summary) {
  if (summary.sweep) return summary.points;
  LabelledPoints rows;
  for (const LabelledPoints* part : {&summary.leading, &summary.points}) {
    for (const auto& [label, point] : *part)
      rows.emplace_back(FormatPlace(point) + ", " + label, point);
  }
  return rows;
}

std::string KindOf(const v1::Job& job) {
  const auto* kind = v1::JobSpec::descriptor()->FindFieldByNumber(job.spec().kind_case());
  return kind == nullptr ? "unknown" : kind->name();
}

}  // namespace subfloor
