#include "common/report/tables/latex.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <algorithm>

#include "common/report/text/rates.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// In braces, since a row that began with [ or * would be read as a part of the line before.
std::string LatexText(const std::string& text) {
  return "{" +
         absl::StrReplaceAll(Printable(text), {{"\\", "\\textbackslash{}"},
                                               {"{", "\\{"},
                                               {"}", "\\}"},
                                               {"$", "\\$"},
                                               {"&", "\\&"},
                                               {"#", "\\#"},
                                               {"%", "\\%"},
                                               {"_", "\\_"},
                                               {"^", "\\textasciicircum{}"},
                                               {"~", "\\textasciitilde{}"},
                                               {"<", "\\textless{}"},
                                               {">", "\\textgreater{}"},
                                               {"|", "\\textbar{}"},
                                               {"\"", "\\texttt{\\char34}"},
                                               {"`", "\\`{}"},
                                               {"--", "-{}-{}"}}) +
         "}";
}

// For math mode.
std::string Scientific(double value) {
  if (value == 0) return "0";
  const std::string text = absl::StrFormat("%.1e", value);
  const size_t at = text.find('e');
  const int power = std::stoi(text.substr(at + 1));
  return text.substr(0, at) + (power == 0 ? "" : absl::StrFormat("\\times10^{%d}", power));
}

// The rate and its interval. A lower bound has no upper limit.
std::vector<std::string> LatexRate(const Plot::Mark& mark) {
  if (mark.rate == 0) return {"$<" + Scientific(mark.high) + "$", ""};
  if (mark.lower_bound) return {"$\\geq" + Scientific(mark.low) + "$", "lower bound"};
  return {"$" + Scientific(mark.rate) + "$",
          "$" + Scientific(mark.low) + "$ to $" + Scientific(mark.high) + "$"};
}

class Tabular {
 public:
  // `headings` follow those of the curve and the point.
  Tabular(const std::vector<Curve>& curves, const std::vector<std::string>& headings)
      : labelled_(curves.size() > 1), columns_(headings.size() + (labelled_ ? 2 : 1)) {
    AddCells("Curve", "Point", headings);
  }

  void Add(const Curve& curve, const v1::Point& point, const std::vector<std::string>& cells) {
    const bool new_curve = std::exchange(curve_, &curve) != &curve;
    if (new_curve) rows_ += "\\hline\n";
    AddCells(new_curve ? LatexText(curve.label) : "",
             std::exchange(point_, &point) != &point ? LatexText(FormatPlace(point)) : "", cells);
  }

  std::string Format(const std::vector<std::string>& comments) const {
    std::string text;
    for (const std::string& comment : comments) text += "% " + Printable(comment) + "\n";
    return absl::StrFormat("%s\\begin{tabular}{%s}\n\\hline\n%s\\hline\n\\end{tabular}\n", text,
                           std::string(columns_, 'l'), rows_);
  }

 private:
  void AddCells(const std::string& curve, const std::string& point,
                const std::vector<std::string>& cells) {
    rows_ +=
        (labelled_ ? curve + " & " : "") + point + " & " + absl::StrJoin(cells, " & ") + " \\\\\n";
  }

  bool labelled_;
  size_t columns_;
  std::string rows_;
  const Curve* curve_ = nullptr;
  const v1::Point* point_ = nullptr;
};

}  // namespace

std::string LatexOfRates(const std::vector<Curve>& curves, Rate rate,
                         const std::vector<std::string>& comments) {
  const char* name = rate == Rate::kFer ? "FER" : (rate == Rate::kBer ? "BER" : "UBER");
  Tabular table(curves, {name, "95\\% interval", "Method"});
  for (const Curve& curve : curves) {
    for (size_t i = 0; i < curve.points.size(); ++i) {
      const v1::Point& point = curve.points[i];
      const Plot::Mark mark = MarkOf(point, rate);
      if (mark.high == 0 || (curve.checks.contains(i) && mark.rate == 0)) continue;
      std::vector<std::string> cells = LatexRate(mark);
      cells.push_back(std::string(point.estimated() ? "estimated" : "simulated") +
                      (point.ending() == v1::Point::ENDING_UNSPECIFIED ? ", unfinished" : ""));
      table.Add(curve, point, cells);
    }
  }
  return table.Format(comments);
}

std::string LatexOfProfiles(const std::vector<Curve>& curves,
                            const std::vector<std::string>& comments) {
  constexpr double kLeastShare = 0.02;
  Tabular table(curves, {"Kind", "$(a, b)$", "Share", "FER", "95\\% interval"});
  const auto percent = [](double share) { return absl::StrFormat("%.0f\\%%", 100 * share); };
  for (const Curve& curve : curves) {
    for (size_t i = 0; i < curve.points.size(); ++i) {
      if (curve.checks.contains(i)) continue;
      const v1::Point& point = curve.points[i];
      double rest = 0;
      for (const v1::ProfileRow& row : point.profile()) {
        if (row.share() < kLeastShare) {
          rest += row.share();
          continue;
        }
        const std::vector<std::string> rate = LatexRate({.rate = row.fer(),
                                                         .low = row.fer_low(),
                                                         .high = row.fer_high(),
                                                         .lower_bound = point.lower_bound()});
        table.Add(curve, point,
                  {KindName(row.kind()),
                   row.a() == 0 ? "" : absl::StrFormat("$(%d, %d)$", row.a(), row.b()),
                   percent(row.share()), rate[0], rate[1]});
      }
      if (rest >= 0.005) table.Add(curve, point, {"other classes", "", percent(rest), "", ""});
    }
  }
  return table.Format(comments);
}

}  // namespace subfloor
