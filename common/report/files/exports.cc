#include "common/report/files/exports.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include "common/arrays/mat_file.h"
#include "common/input_error.h"
#include "common/report/files/job_page.h"
#include "common/report/files/point_table.h"
#include "common/report/text/job_file_text.h"
#include "common/report/text/summary.h"
#include "common/text/words.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

// Tells a spreadsheet that the file is UTF-8.
constexpr const char* kByteOrderMark = "\xEF\xBB\xBF";

// A spreadsheet may split at semicolons, and would then see a cell start after one.
std::string TextCell(const std::string& text) {
  std::string cell = "\"";
  bool at_start = true;
  for (const char c : Printable(text)) {
    if (at_start && std::string_view("=+-@").find(c) != std::string_view::npos) cell += '\'';
    at_start = c == ';' || (at_start && (c == ' ' || c == '"'));
    cell += c == '"' ? std::string(2, c) : std::string(1, c);
  }
  return cell + "\"";
}

std::string Row(const std::vector<std::string>& cells) {
  return absl::StrJoin(cells, ",") + "\r\n";
}

std::string Headings(const ExportRow& row) {
  return absl::StrJoin(row, ",",
                       [](std::string* text, const ExportCell& cell) { *text += cell.column; });
}

std::string Values(const ExportRow& row) {
  return absl::StrJoin(row, ",", [](std::string* text, const ExportCell& cell) {
    *text += cell.kind == ExportCell::Kind::kUsersText ? TextCell(cell.text) : cell.text;
  });
}

std::string CaptionOf(const v1::Job& job) {
  const Summary summary = SummaryOf(job);
  std::string code = summary.subject;
  for (const std::string& key : job.spec().code().origin()) {
    if (!key.starts_with("recipe=") && !key.starts_with("file=")) code += ", " + key;
  }
  return absl::StrFormat("Job %s, on %s. %s %s Seed %d.", job.id(), code, summary.channel_text,
                         summary.decoder_text, job.spec().seed());
}

std::vector<Curve> RequireCurves(const std::vector<v1::Job>& jobs) {
  for (const v1::Job& job : jobs) {
    if (SummaryOf(job).points.empty())
      Refuse("job %s has no error rates; an .html report shows what it has", job.id());
  }
  return CurvesOf(jobs);
}

}  // namespace

std::string ReportHtml(const std::vector<v1::Job>& jobs) {
  const Markup plots = DrawRates(jobs);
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

std::string ReportSvg(const std::vector<v1::Job>& jobs, Rate rate,
                      const std::vector<Plot::Guide>& guides) {
  const std::vector<Curve> curves = RequireCurves(jobs);
  std::vector<Plot> plots = PlotsOf(curves, rate);
  if (plots.size() > 1)
    Refuse("one plot cannot have both the axes '%s' and '%s'; an .html report has a plot for each",
           plots[0].x_label, plots[1].x_label);
  if (plots.empty() || plots[0].series.size() < curves.size())
    Refuse("--rate: only jobs on Flash channels have an UBER, and those on the BSC with a sector");
  plots[0].guides = guides;
  for (const v1::Job& job : jobs) {
    plots[0].captions.push_back(CaptionOf(job));
    plots[0].description += (&job == jobs.data() ? "" : "---\n") + JobFileText(job.spec());
  }
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + DrawPlot(plots[0]).str() + "\n";
}

std::string ReportCsv(const std::vector<v1::Job>& jobs) {
  const std::vector<ExportRow> rows = PointRows(RequireCurves(jobs));
  std::string text = kByteOrderMark + Row({Headings(rows.front())});
  for (const ExportRow& row : rows) text += Row({Values(row)});
  return text;
}

std::string ReportMat(const std::vector<v1::Job>& jobs) {
  MatVariables numbers;
  std::map<std::string, std::vector<std::string>> texts;
  for (const ExportRow& row : PointRows(RequireCurves(jobs))) {
    for (const ExportCell& cell : row) {
      if (cell.kind != ExportCell::Kind::kNumber) {
        texts[cell.column].push_back(cell.text);
        continue;
      }
      NumericArray& column = numbers[cell.column].array;
      column.values.push_back(cell.number);
      column.rows = column.values.size();
      column.columns = 1;
    }
  }
  return FormatMatFile(numbers, texts);
}

std::string FailuresCsv(const v1::FailureList& list) {
  const v1::ChannelPoint any;
  std::string text = kByteOrderMark + Row({"failure", Headings(FirstSweepCells(any)),
                                           "frame,iterations,kind,a,b,d1,d2,d3,variables,values",
                                           Headings(LaterSweepCells(any))});
  for (const v1::Failure& failure : list.failures()) {
    const v1::ChannelPoint& channel = failure.experiment().channel();
    const v1::FailedFrame& failed = failure.failed();
    const v1::ProfileRow& set = failed.set_class();
    text += Row({std::to_string(failure.number()), Values(FirstSweepCells(channel)),
                 failed.biased() ? "" : std::to_string(failed.frame()),
                 std::to_string(failed.iterations()), EnumName(set.kind()),
                 absl::StrJoin({set.a(), set.b(), set.d1(), set.d2(), set.d3()}, ","),
                 absl::StrJoin(failed.word().variables(), " "),
                 absl::StrJoin(failed.word().values(), " "), Values(LaterSweepCells(channel))});
  }
  return text;
}

}  // namespace subfloor
