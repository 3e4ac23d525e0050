#include "common/report/exports.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include "common/input_error.h"
#include "common/report/job_page.h"
#include "common/report/summary.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/enum_names.h"
#include "common/wire/sweep.h"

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

std::string NumberCell(double value, bool given = true) {
  return given ? FormatExactly(value) : "";
}

std::string Row(const std::vector<std::string>& cells) {
  return absl::StrJoin(cells, ",") + "\r\n";
}

// Columns keep their places, so the sweeps of later releases come at the end of a row.
constexpr std::string_view kFirstSweeps = "ebn0,snr,wear,rber";
constexpr std::string_view kLaterSweeps = "esn0,sigma,erasure";

std::string SweepCells(const google::protobuf::Message& point, std::string_view names) {
  return absl::StrJoin(Split(names, ","), ",", [&](std::string* text, std::string_view name) {
    const Sweep& sweep = *std::ranges::find(Sweeps(), name, &Sweep::name);
    if (const std::optional<double> value = SweepValue(point, sweep)) *text += NumberCell(*value);
  });
}

// A rate at which nothing failed is left empty, so that it is not taken for 0.
std::string RateCells(double rate, double low, double high) {
  return absl::StrJoin(
      {NumberCell(rate, rate > 0), NumberCell(low, rate > 0), NumberCell(high, high > 0)}, ",");
}

std::string PointRow(const Curve& curve, const v1::Point& point) {
  const v1::Job& job = *curve.job;
  const bool finished = point.ending() != v1::Point::ENDING_UNSPECIFIED;
  return Row({"job " + job.id(), TextCell(job.spec().name()), TextCell(SubjectOf(job)),
              TextCell(curve.part), point.estimated() ? "estimated" : "simulated",
              SweepCells(point, kFirstSweeps), std::to_string(point.frames()),
              std::to_string(point.frame_errors()),
              RateCells(point.fer(), point.fer_low(), point.fer_high()),
              RateCells(point.ber(), point.ber_low(), point.ber_high()),
              RateCells(point.uber(), point.uber_low(), point.uber_high()),
              NumberCell(point.effective_samples(), point.estimated()),
              finished ? EnumName(point.ending()) : "unfinished",
              TextCell(absl::StrJoin(point.warnings(), ". ")), point.lower_bound() ? "yes" : "no",
              SweepCells(point, kLaterSweeps)});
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

std::string ReportSvg(const std::vector<v1::Job>& jobs, Rate rate) {
  const std::vector<Curve> curves = RequireCurves(jobs);
  const std::vector<Plot> plots = PlotsOf(curves, rate);
  if (plots.size() > 1)
    Refuse("one plot cannot have both the axes '%s' and '%s'; an .html report has a plot for each",
           plots[0].x_label, plots[1].x_label);
  if (plots.empty() || plots[0].series.size() < curves.size())
    Refuse("--rate: only jobs on Flash channels have an UBER");
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + DrawPlot(plots[0]).str() + "\n";
}

std::string ReportCsv(const std::vector<v1::Job>& jobs) {
  std::string text = kByteOrderMark + Row({"job,name,code,part,method", std::string(kFirstSweeps),
                                           "frames,frame_errors,fer,fer_low,fer_high,"
                                           "ber,ber_low,ber_high,uber,uber_low,uber_high,effective_"
                                           "samples,ending,warnings,lower_bound",
                                           std::string(kLaterSweeps)});
  for (const Curve& curve : RequireCurves(jobs)) {
    for (const v1::Point& point : curve.points) text += PointRow(curve, point);
  }
  return text;
}

std::string FailuresCsv(const v1::FailureList& list) {
  std::string text = kByteOrderMark + Row({"failure", std::string(kFirstSweeps),
                                           "frame,iterations,kind,a,b,d1,d2,d3,variables,values",
                                           std::string(kLaterSweeps)});
  for (const v1::Failure& failure : list.failures()) {
    const v1::ChannelPoint& channel = failure.experiment().channel();
    const v1::FailedFrame& failed = failure.failed();
    const v1::ProfileRow& set = failed.set_class();
    text += Row({std::to_string(failure.number()), SweepCells(channel, kFirstSweeps),
                 failed.biased() ? "" : std::to_string(failed.frame()),
                 std::to_string(failed.iterations()), EnumName(set.kind()),
                 absl::StrJoin({set.a(), set.b(), set.d1(), set.d2(), set.d3()}, ","),
                 absl::StrJoin(failed.word().variables(), " "),
                 absl::StrJoin(failed.word().values(), " "), SweepCells(channel, kLaterSweeps)});
  }
  return text;
}

}  // namespace subfloor
