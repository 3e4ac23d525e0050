#include "common/report/files/exports.h"

#include <absl/strings/str_format.h>
#include <algorithm>

#include "common/input_error.h"
#include "common/report/drawing/pdf.h"
#include "common/report/files/job_page.h"
#include "common/report/kinds/summary.h"
#include "common/report/tables/latex.h"
#include "common/report/tables/point_table.h"
#include "common/report/text/job_file_text.h"

namespace subfloor {
namespace {

std::string CaptionOf(const v1::Job& job, const Summary& summary) {
  std::string code = summary.subject;
  for (const std::string& key : job.spec().code().origin()) {
    if (!key.starts_with("recipe=") && !key.starts_with("file=")) code += ", " + key;
  }
  return absl::StrFormat("Job %s, on %s. %s %s Seed %d.", job.id(), code, summary.channel_text,
                         summary.decoder_text, job.spec().seed());
}

// What sets one of a job's curves apart from the others.
std::string CaptionOfPart(const Curve& curve, const Summary& summary) {
  constexpr size_t kHashDigits = 12;
  std::string text;
  if (!summary.changed.empty()) {
    if (curve.part == "before") text = " The given " + summary.changed + ".";
    if (curve.part == "after") text = " The new " + summary.changed + ".";
    if (curve.part == "rejected") text = " The new " + summary.changed + ", which measured worse.";
  }
  if (const auto code = summary.code_hashes.find(curve.part);
      code != summary.code_hashes.end() && !code->second.empty())
    text += " Code hash " + code->second.substr(0, kHashDigits) + ".";
  if (const auto own = summary.settings.find(curve.part); own != summary.settings.end()) {
    if (own->second.channel != summary.channel_text) text += " " + own->second.channel;
    text += " " + own->second.decoder;
  }
  return text.empty() ? " Its " + curve.part + "." : text;
}

// A paragraph for each job and each of its parts, which names the curve as the legend does.
std::vector<std::string> CaptionsOf(const std::vector<Curve>& curves) {
  std::vector<std::string> captions;
  const v1::Job* job = nullptr;
  for (const Curve& curve : curves) {
    const Summary summary = SummaryOf(*curve.job);
    const std::string named = "\u201C" + curve.label + "\u201D:";
    if (std::exchange(job, curve.job) != curve.job)
      captions.push_back((curve.part.empty() ? named + " " : "") + CaptionOf(*job, summary));
    if (!curve.part.empty()) captions.push_back(named + CaptionOfPart(curve, summary));
  }
  return captions;
}

std::string ReportHtml(const std::vector<v1::Job>& jobs, const std::vector<Curve>& curves) {
  const Markup plots = DrawRates(curves);
  Markup sections;
  if (jobs.size() > 1 && !plots.empty())
    sections += Markup::Tag("section", {}, Markup::Tag("h2", {}, "All jobs") + plots);
  for (const v1::Job& job : jobs) sections += JobSection(job, jobs.size() == 1 ? plots : Markup());
  const Markup banner = Markup::Tag("h1", {}, "Subfloor report") +
                        Markup(
                            "Intervals are two-sided, at 95%. A frame error is any wrong bit of "
                            "the codeword, unless a job counts only the information.");
  return HtmlPage("Subfloor report",
                  Markup::Tag("header", {}, banner) + Markup::Tag("main", {}, sections));
}

std::string ReportSvg(const std::vector<v1::Job>& jobs, const std::vector<Curve>& curves,
                      const ReportOptions& options) {
  std::vector<Plot> plots = PlotsOf(curves, options.rate);
  if (plots.size() > 1)
    Refuse("one plot cannot have both the axes '%s' and '%s'; an .html report has a plot for each",
           plots[0].x_label, plots[1].x_label);
  if (plots.empty()) Refuse("no frame has been decoded yet");
  plots[0].guides = options.guides;
  if (options.captions) plots[0].captions = CaptionsOf(curves);
  for (const v1::Job& job : jobs)
    plots[0].description += (&job == jobs.data() ? "" : "---\n") + JobFileText(job.spec());
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + DrawPlot(plots[0]).str() + "\n";
}

}  // namespace

std::string FormatReport(const std::vector<v1::Job>& jobs, std::string_view ending,
                         const ReportOptions& options) {
  if (ending == ".html") return ReportHtml(jobs, CurvesOf(jobs, options.labels));
  for (const v1::Job& job : jobs) {
    const LabelledPoints points = SummaryOf(job).points;
    if (points.empty())
      Refuse("job %s has no error rates; an .html report shows what it has", job.id());
    if (options.rate == Rate::kUber && !points[0].second.has_uber())
      Refuse(
          "--rate: only jobs on Flash channels have an UBER, and those on the BSC with a sector");
  }
  const std::vector<Curve> curves = CurvesOf(jobs, options.labels);
  if (ending == ".svg") return ReportSvg(jobs, curves, options);
  if (ending == ".pdf") return PdfOfSvg(ReportSvg(jobs, curves, options));
  const std::vector<ExportRow> rows = options.profile ? ProfileRows(curves) : PointRows(curves);
  if (rows.empty()) Refuse("nothing failed, so there is no error profile");
  if (ending == ".csv") return CsvOf(rows.front(), rows);
  if (ending == ".mat") return MatOf(rows);
  return options.profile ? LatexOfProfiles(curves, CaptionsOf(curves))
                         : LatexOfRates(curves, options.rate, CaptionsOf(curves));
}

}  // namespace subfloor
