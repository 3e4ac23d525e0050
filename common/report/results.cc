#include "common/report/results.h"

#include <absl/strings/str_format.h>

#include "common/report/design.h"
#include "common/report/sets.h"
#include "common/report/summary.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

std::string FormatRates(const v1::Job& job) {
  const LabelledPoints points = PointsOf(job);
  if (points.empty()) return "";
  const bool sweep = job.has_simulate() || job.has_estimate();
  std::string text =
      (sweep ? "" : "At " + FormatPlace(points[0].second) + "\n") + FormatPoints(points);
  const std::string title =
      sweep ? "Failures at " : (job.has_compare() ? "Failures of " : "Failures ");
  for (const auto& [label, point] : points) text += FormatProfile(title + label, point);
  const std::string coverage = CoverageOf(job);
  return coverage.empty() ? text : text + "\n" + coverage;
}

}  // namespace

const google::protobuf::Message& ResultOf(const v1::Job& job) {
  const auto* result = v1::Job::descriptor()->FindFieldByNumber(job.spec().kind_case());
  return result == nullptr ? job : v1::Job::GetReflection()->GetMessage(job, result);
}

std::string FormatResult(const v1::Job& job) {
  const v1::JobSpec& spec = job.spec();
  std::string text = absl::StrFormat("Job %s%s: %s %s, seed %d\n", job.id(),
                                     spec.name().empty() ? "" : " " + Quote(spec.name()),
                                     KindOf(job), Printable(SubjectOf(job)), spec.seed());
  if (spec.has_sets()) return text + FormatSets(spec.sets(), job.sets());
  if (spec.has_design()) return text + FormatDesign(job.design());

  text += spec.has_compare() ? "\n" + RankingTable(job.compare()).Format() + "\n"
                             : SettingOf(job) + "\n\n";
  if (!job.optimize().rounds().empty()) text += RoundsTable(job.optimize()).Format() + "\n";
  text += FormatRates(job);
  return job.optimize().has_after() ? text + "\n" + FormatGain(job.optimize()) : text;
}

}  // namespace subfloor
