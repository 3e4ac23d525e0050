#include "common/report/files/job_page.h"

#include <absl/strings/str_format.h>
#include <algorithm>

#include "common/report/drawing/set_drawing.h"
#include "common/report/kinds/made_codes.h"
#include "common/report/kinds/summary.h"
#include "common/report/text/job_file_text.h"
#include "common/report/text/listings.h"
#include "common/report/text/short_form.h"
#include "common/text/words.h"
#include "common/wire/messages/enum_names.h"
#include "common/wire/messages/nested.h"

namespace subfloor {
namespace {

Markup Heading(const std::string& text) { return Markup::Tag("h3", {}, text); }

Markup Fold(const std::string& id, const std::string& title, bool open, const Markup& inside) {
  const Markup all = Markup::Tag("summary", {}, title) + inside;
  return open ? Markup::Tag("details", {{"id", id}, {"open", ""}}, all)
              : Markup::Tag("details", {{"id", id}}, all);
}

Markup DrawProfile(const v1::Point& point) {
  // Rarer classes are in the table, and not worth a drawing.
  constexpr double kLeastFraction = 0.02;
  Markup drawings;
  for (const v1::ProfileRow& row : point.profile()) {
    if (!row.has_example() || (row.share() < kLeastFraction && !drawings.empty())) continue;
    drawings += Markup::Tag(
        "figure", {},
        DrawSet(row.example()) +
            Markup::Tag("figcaption", {},
                        absl::StrFormat("(%d, %d) %s, %s", row.a(), row.b(), KindName(row.kind()),
                                        FormatPercent(row.share()))));
  }
  Markup table = ProfileTable(point).Html();
  if (drawings.empty()) return table;
  return table + Markup::Tag("div", {{"class", "figures"}}, drawings) +
         Paragraph(
             "One set of each class. Circles are wrong variables, and filled squares are "
             "unsatisfied checks.",
             "quiet");
}

Markup Preformatted(const std::string& text) {
  const size_t first = text.find_first_not_of('\n');
  return first == std::string::npos ? Markup() : Markup::Tag("pre", {}, text.substr(first));
}

// The live page tells by their ids which parts stay the same as others appear around them.
Markup Part(const std::string& id, const Markup& inside) {
  return Markup::Tag("div", {{"id", id}}, inside);
}

// Of a sweep, only the profile of the lowest rate starts open.
Markup DrawPoints(const v1::Job& job, const Summary& summary) {
  const LabelledPoints& points = summary.points;
  if (points.empty()) return {};
  const LabelledPoints rows = AllPointsOf(summary);
  Markup all = Heading("Error rates") + ShortTable(rows).Html() + Preformatted(FormatRetries(rows));
  for (const std::string& warning : WarningsOf(rows)) all += Paragraph(warning, "warning");
  all += Paragraph(summary.coverage, "quiet");
  std::string reads;
  for (const auto& [label, point] : rows) reads += FormatReads(label, point);
  all += Fold("counts-" + job.id(), "Counts and speeds", false,
              PointsTable(rows).Html() + Preformatted(reads));

  double lowest = 1;
  for (const auto& [label, point] : points)
    lowest = point.fer() > 0 ? std::min(lowest, point.fer()) : lowest;
  for (size_t i = 0; i < points.size(); ++i) {
    const auto& [label, point] = rows[rows.size() - points.size() + i];
    if (point.profile().empty()) continue;
    all += Fold(absl::StrFormat("profile-%s-%d", job.id(), i), "Error profile: " + label,
                !summary.sweep || point.fer() == lowest, DrawProfile(point));
  }
  return Part("rates-" + job.id(), all);
}

Markup DrawSettings(const v1::Job& job) {
  v1::JobSpec spec = job.spec();
  std::string text = JobFileText(spec);
  for (const v1::CodeSpec* code : FindAll<v1::CodeSpec>(spec))
    text += "# Code hash: " + code->hash() + "\n";
  for (const std::string& hash : MadeCodes(job))
    text += "# Hash of the resulting code: " + hash + "\n";
  return Fold(
      "settings-" + job.id(), "Settings", job.state() == v1::Job::DONE,
      Paragraph("Save this as job.yaml, and `subfloor run job.yaml` runs the job again.", "quiet") +
          Markup::Tag("pre", {{"class", "job-file"}}, text));
}

}  // namespace

Markup Paragraph(const std::string& text, const char* style) {
  return text.empty() ? Markup() : Markup::Tag("p", {{"class", style}}, text);
}

Markup DrawRates(const std::vector<Curve>& curves) {
  Markup plots;
  for (const Rate rate : {Rate::kFer, Rate::kBer, Rate::kUber}) {
    for (const Plot& plot : PlotsOf(curves, rate)) plots += DrawPlot(plot);
  }
  return plots.empty() ? plots : Markup::Tag("div", {{"class", "figures plots"}}, plots);
}

std::string StateName(const v1::Job& job) {
  return job.progress().waits_for().empty() ? EnumName(job.state()) : "waiting";
}

Markup StateBadge(const v1::Job& job) {
  return Markup::Tag("span", {{"class", "state " + StateName(job)}}, StateName(job));
}

Markup JobSection(const v1::Job& job, const Markup& lead) {
  const v1::JobSpec& spec = job.spec();
  const Summary summary = SummaryOf(job);
  const std::string what = KindOf(job) + " " + summary.subject;
  Markup all =
      Markup::Tag("h2", {},
                  Markup((spec.name().empty() ? what : spec.name()) + " ") + StateBadge(job)) +
      Paragraph(
          absl::StrFormat("Job %s: %s, seed %d. %s", job.id(), what, spec.seed(), summary.setting),
          "quiet") +
      Paragraph(DescribeProgress(job.progress()), "progress") +
      Paragraph(job.progress().advice(), "warning") + Paragraph(job.notice(), "warning") +
      Paragraph(job.error(), "warning") + Paragraph(summary.conclusion, "conclusion") + lead +
      Preformatted(summary.text);
  if (summary.table)
    all += Part("table-" + job.id(), Heading(summary.table_heading) + summary.table->Html());
  return Markup::Tag("section", {{"id", "job-" + job.id()}},
                     all + DrawPoints(job, summary) + DrawSettings(job));
}

}  // namespace subfloor
