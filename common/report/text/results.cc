#include "common/report/text/results.h"

#include <absl/strings/str_format.h>

#include "common/report/kinds/summary.h"
#include "common/report/text/short_form.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

std::string FormatRates(const Summary& summary) {
  const LabelledPoints& points = summary.points;
  if (points.empty()) return "";
  std::string text =
      (summary.sweep ? "" : "At " + FormatPlace(points[0].second) + "\n") + FormatPoints(points);
  for (const auto& [label, point] : points)
    text += FormatProfile((summary.sweep ? "Failures at " : "Failures: ") + label, point);
  return summary.coverage.empty() ? text : text + "\n" + summary.coverage;
}

}  // namespace

const google::protobuf::Message& ResultOf(const v1::Job& job) {
  const auto* result = v1::Job::descriptor()->FindFieldByNumber(job.spec().kind_case());
  return result == nullptr ? job : v1::Job::GetReflection()->GetMessage(job, result);
}

std::string FormatResult(const v1::Job& job, bool verbose) {
  const v1::JobSpec& spec = job.spec();
  const Summary summary = SummaryOf(job);
  std::string text = absl::StrFormat("Job %s%s: %s %s, seed %d\n", job.id(),
                                     spec.name().empty() ? "" : " " + Quote(spec.name()),
                                     KindOf(job), Printable(summary.subject), spec.seed());
  if (!summary.text.empty()) return text + summary.text;
  text += summary.setting.empty() ? "\n" : summary.setting + "\n\n";
  if (summary.table) text += summary.table->Format() + "\n";
  if (summary.table_has_rates) {
    text += FormatPlotAndWarnings(summary) + (verbose ? "\n" + FormatRates(summary) : "");
  } else if (summary.leading.empty() || summary.points.size() < 2) {
    text += summary.sweep && !verbose ? FormatShortSweep(summary) : FormatRates(summary);
  } else {
    text += FormatShortCurves(summary) + (verbose ? "\n" + FormatRates(summary) : "");
  }
  return summary.conclusion.empty() ? text : text + "\n" + summary.conclusion;
}

}  // namespace subfloor
