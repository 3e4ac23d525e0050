#include "common/report/text/text_plot.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "common/wire/channels/sweep.h"

namespace subfloor {

std::string TextPlot(const std::vector<TextMark>& marks) {
  // It fits a terminal of 80 by 24 with room to spare, and fewer points make no curve.
  constexpr int kColumns = 57;
  constexpr int kMostRows = 13;
  constexpr size_t kLeastPoints = 3;
  if (marks.size() < kLeastPoints) return "";
  std::vector<double> places;
  std::vector<double> decades;  // Below 1.
  for (const TextMark& mark : marks) {
    const v1::Point& point = *mark.point;
    places.push_back(SweepPlaceOf(point).value);
    decades.push_back(
        -std::log10(std::max(1e-300, point.fer() > 0 ? point.fer() : point.fer_high())));
  }
  const auto [left, right] = std::ranges::minmax(places);
  if (left == right) return "";
  const bool logarithmic = SweepPlaceOf(*marks[0].point).sweep.name == kRberSweep.name && left > 0;
  const auto across = [&](double place) { return logarithmic ? std::log(place) : place; };
  const int top = static_cast<int>(std::floor(std::ranges::min(decades)));
  const int span = std::max(1, static_cast<int>(std::ceil(std::ranges::max(decades))) - top);
  const int in_row = (span + kMostRows - 2) / (kMostRows - 1);
  std::vector<std::string> rows((span + in_row - 1) / in_row + 1);
  std::string key;
  for (size_t i = 0; i < marks.size(); ++i) {
    std::string& row = rows[std::lround((decades[i] - top) / in_row)];
    const auto column = static_cast<size_t>(std::lround(
        (across(places[i]) - across(left)) / (across(right) - across(left)) * (kColumns - 1)));
    row.resize(std::max(row.size(), column + 1), ' ');
    row[column] = marks[i].sign;
    const std::string entry = absl::StrFormat("   %c %s", marks[i].sign, marks[i].meaning);
    if (key.find(entry) == std::string::npos) key += entry;
  }

  std::string text = "\n";
  for (int row = 0; row < std::ssize(rows); ++row)
    absl::StrAppendFormat(&text, "%8.0e |%s\n", std::pow(10.0, -top - row * in_row),
                          rows[row].empty() ? "" : " " + rows[row]);
  absl::StrAppendFormat(&text, "%9s+%s\n%11s%-9.4g%-39s%9.4g\n", "", std::string(kColumns + 1, '-'),
                        "", left, SweepPlaceOf(*marks[0].point).sweep.title, right);
  return text + std::string(8, ' ') + key + "\n";
}

}  // namespace subfloor
