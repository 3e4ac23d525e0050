#include "common/report/text/short_form.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>
#include <algorithm>
#include <cmath>

#include "common/report/text/text_plot.h"
#include "common/text/numbers.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {
namespace {

// Those that carry a part worth naming, the largest first.
std::string MethodsOf(const v1::Point& point) {
  constexpr double kLeastPart = 0.05;
  if (!point.estimated())
    return absl::StrFormat("%s errors in %s frames", GroupDigits(point.frame_errors()),
                           GroupDigits(point.frames()));
  std::vector<v1::MethodPart> parts(point.methods().begin(), point.methods().end());
  std::ranges::stable_sort(parts, std::greater(), &v1::MethodPart::fer);
  std::vector<std::string> names;
  for (const v1::MethodPart& part : parts) {
    if (part.fer() >= kLeastPart * point.fer()) names.push_back(EnumName(part.method()));
  }
  return names.empty() ? "list" : absl::StrJoin(names, ", ");
}

// The sign of a point in the plot, and what that means.
TextMark MarkByMethod(const v1::Point& point) {
  if (point.fer() == 0) return {&point, 'v', "nothing failed"};
  if (point.lower_bound()) return {&point, '^', "lower bound"};
  return point.estimated() ? TextMark{&point, 'o', "estimated"}
                           : TextMark{&point, '*', "simulated"};
}

std::string MainCauses(const std::string& label, const v1::Point& point) {
  constexpr int kCauses = 3;
  Table table({"of FER", "<kind", "<(a, b, d1, d2, d3)", "failure to replay"});
  for (int i = 0; i < std::min(kCauses, point.profile_size()); ++i) {
    const v1::ProfileRow& row = point.profile(i);
    const bool diffuse = row.kind() == v1::ProfileRow::NOT_CONVERGED;
    table.Add({FormatPercent(row.share()), KindName(row.kind()),
               diffuse ? "in no small set" : FormatSizes(row),
               row.has_first_failure() ? std::to_string(row.first_failure()) : ""});
  }
  return "\nMain causes at " + label + "\n" + table.Format();
}

std::string Verdict(const LabelledPoints& points, const std::string& label,
                    const v1::Point& lowest) {
  if (lowest.fer() == 0)
    return absl::StrFormat("Nothing failed: the FER is below %.1e at %s.\n", lowest.fer_high(),
                           label);
  std::string text =
      lowest.lower_bound()
          ? absl::StrFormat("The FER is at least %.1e at %s", lowest.fer_low(), label)
          : absl::StrFormat("The FER is %.1e at %s", lowest.fer(), label);
  const auto bounds =
      std::ranges::count_if(points, [](const auto& of) { return of.second.lower_bound(); });
  if (bounds == 0) return text + (points.size() > 1 ? ", and no point is a lower bound.\n" : ".\n");
  if (points.size() == 1) return text + "; some kind of failure may be missing.\n";
  return text + absl::StrFormat("; failures may be missing at %d of the %d points.\n", bounds,
                                points.size());
}

std::string PlotOfCurves(const Summary& summary) {
  constexpr std::string_view kSigns = "xo+*#@%&";
  std::vector<TextMark> marks;
  for (const LabelledPoints* part : {&summary.leading, &summary.points}) {
    for (const auto& [label, point] : *part) {
      const auto curve =
          std::ranges::find(summary.points, label, &LabelledPoints::value_type::first) -
          summary.points.begin();
      if (curve < std::ssize(kSigns)) marks.push_back({&point, kSigns[curve], label});
    }
  }
  return TextPlot(marks);
}

std::string WarningLines(const LabelledPoints& rows) {
  const std::vector<std::string> warnings = WarningsOf(rows);
  return warnings.empty() ? "" : "\n" + absl::StrJoin(warnings, "\n") + "\n";
}

}  // namespace

Table ShortTable(const LabelledPoints& points) {
  const bool flash = points[0].second.has_uber();
  Table table({"<", "<FER (95% interval)", flash ? "<UBER" : "<BER", "<from", "<"});
  for (const auto& [label, point] : points) {
    table.Add({label, FormatRate(point.fer(), point.fer_low(), point.fer_high()),
               flash ? FormatRate(point.uber(), point.uber_low(), point.uber_high())
                     : FormatRate(point.ber(), point.ber_low(), point.ber_high()),
               MethodsOf(point), StandingOf(point)});
    if (!point.has_blocks()) continue;
    const v1::BlockErrors& blocks = point.blocks();
    table.Add(
        {"  single blocks", FormatRate(blocks.rate(), blocks.rate_low(), blocks.rate_high())});
  }
  return table;
}

std::string FormatShortCurves(const Summary& summary) {
  const LabelledPoints rows = AllPointsOf(summary);
  std::string text = ShortTable(rows).Format() + FormatRetries(rows) + PlotOfCurves(summary);
  for (size_t i = summary.leading.size(); i < rows.size(); ++i) {
    if (!rows[i].second.profile().empty()) text += MainCauses(rows[i].first, rows[i].second);
  }
  return text + WarningLines(rows);
}

std::string FormatPlotAndWarnings(const Summary& summary) {
  return PlotOfCurves(summary) + WarningLines(AllPointsOf(summary));
}

std::string FormatShortSweep(const Summary& summary) {
  const LabelledPoints& points = summary.points;
  if (points.empty()) return "";
  std::vector<TextMark> marks;
  for (const auto& [label, point] : points) marks.push_back(MarkByMethod(point));
  std::string text = ShortTable(points).Format() + FormatRetries(points) + TextPlot(marks);
  const auto& [label, lowest] = *std::ranges::min_element(points, {}, [](const auto& of) {
    return std::pair(of.second.fer() == 0,
                     of.second.fer() > 0 ? of.second.fer() : of.second.fer_high());
  });
  if (!lowest.profile().empty()) text += MainCauses(label, lowest);
  text += FormatReads(label, lowest) + "\n";
  for (const std::string& warning : WarningsOf(points)) text += warning + "\n";
  return text + Verdict(points, label, lowest);
}

}  // namespace subfloor
