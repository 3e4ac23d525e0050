#include "common/report/short_form.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>
#include <algorithm>
#include <cmath>

#include "common/text/numbers.h"
#include "common/wire/enum_names.h"
#include "common/wire/sweep.h"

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

char SignOf(const v1::Point& point) {
  if (point.fer() == 0) return 'v';
  return point.lower_bound() ? '^' : (point.estimated() ? 'o' : '*');
}

std::string TextPlot(const LabelledPoints& points) {
  // It fits a terminal of 80 by 24 with room to spare, and fewer points make no curve.
  constexpr int kColumns = 57;
  constexpr int kMostRows = 13;
  constexpr size_t kLeastPoints = 3;
  if (points.size() < kLeastPoints) return "";
  std::vector<double> places;
  std::vector<double> decades;  // Below 1.
  for (const auto& [label, point] : points) {
    places.push_back(SweepPlaceOf(point).value);
    decades.push_back(
        -std::log10(std::max(1e-300, point.fer() > 0 ? point.fer() : point.fer_high())));
  }
  const auto [left, right] = std::ranges::minmax(places);
  if (left == right) return "";
  const bool logarithmic = SweepPlaceOf(points[0].second).sweep.name == kRberSweep.name && left > 0;
  const auto across = [&](double place) { return logarithmic ? std::log(place) : place; };
  const int top = static_cast<int>(std::floor(std::ranges::min(decades)));
  const int span = std::max(1, static_cast<int>(std::ceil(std::ranges::max(decades))) - top);
  const int in_row = (span + kMostRows - 2) / (kMostRows - 1);
  std::vector<std::string> rows((span + in_row - 1) / in_row + 1);
  std::string signs;
  for (size_t i = 0; i < points.size(); ++i) {
    std::string& row = rows[std::lround((decades[i] - top) / in_row)];
    const auto column = static_cast<size_t>(std::lround(
        (across(places[i]) - across(left)) / (across(right) - across(left)) * (kColumns - 1)));
    row.resize(std::max(row.size(), column + 1), ' ');
    signs += row[column] = SignOf(points[i].second);
  }

  std::string text = "\n";
  for (int row = 0; row < std::ssize(rows); ++row)
    absl::StrAppendFormat(&text, "%8.0e |%s\n", std::pow(10.0, -top - row * in_row),
                          rows[row].empty() ? "" : " " + rows[row]);
  absl::StrAppendFormat(&text, "%9s+%s\n%11s%-9.4g%-39s%9.4g\n", "", std::string(kColumns + 1, '-'),
                        "", left, SweepPlaceOf(points[0].second).sweep.title, right);
  std::string key;
  for (const auto& [sign, meaning] :
       {std::pair{'*', "simulated"}, std::pair{'o', "estimated"}, std::pair{'^', "lower bound"},
        std::pair{'v', "nothing failed"}}) {
    if (signs.find(sign) != std::string::npos)
      absl::StrAppendFormat(&key, "   %c %s", sign, meaning);
  }
  return text + std::string(8, ' ') + key + "\n";
}

std::string MainCauses(const std::string& label, const v1::Point& point) {
  constexpr int kCauses = 3;
  Table table({"of FER", "<kind", "<(a, b, d1, d2, d3)", "failure to replay"});
  for (int i = 0; i < std::min(kCauses, point.profile_size()); ++i) {
    const v1::ProfileRow& row = point.profile(i);
    const bool diffuse = row.kind() == v1::ProfileRow::NOT_CONVERGED;
    table.Add({FormatPercent(row.share()), diffuse ? "diffuse" : EnumName(row.kind()),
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
  std::string text = absl::StrFormat("The FER is %s%.1e at %s",
                                     lowest.lower_bound() ? "at least " : "", lowest.fer(), label);
  const auto bounds =
      std::ranges::count_if(points, [](const auto& of) { return of.second.lower_bound(); });
  if (bounds == 0) return text + (points.size() > 1 ? ", and no point is a lower bound.\n" : ".\n");
  if (points.size() == 1) return text + "; some kind of failure may be missing.\n";
  return text + absl::StrFormat("; failures may be missing at %d of the %d points.\n", bounds,
                                points.size());
}

}  // namespace

std::string FormatShortSweep(const Summary& summary) {
  const LabelledPoints& points = summary.points;
  if (points.empty()) return "";
  std::string text = ShortTable(points).Format() + TextPlot(points);
  const auto& [label, lowest] = *std::ranges::min_element(points, {}, [](const auto& of) {
    return std::pair(of.second.fer() == 0,
                     of.second.fer() > 0 ? of.second.fer() : of.second.fer_high());
  });
  if (!lowest.profile().empty()) text += MainCauses(label, lowest);
  text += "\n";
  for (const std::string& warning : WarningsOf(points)) text += warning + "\n";
  return text + Verdict(points, label, lowest);
}

}  // namespace subfloor
