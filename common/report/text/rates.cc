#include "common/report/text/rates.h"

#include <algorithm>

#include <absl/strings/str_join.h>
#include "absl/strings/str_format.h"
#include "common/report/text/table.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {

std::string FormatAmount(double amount) {
  std::string_view suffixes = "kMGT";
  std::string suffix;
  for (; amount >= 999.5 && !suffixes.empty(); amount /= 1000, suffixes.remove_prefix(1)) {
    suffix = suffixes.substr(0, 1);
  }
  return absl::StrFormat("%.3g%s", amount, suffix);
}

std::string FormatFactor(double factor) {
  const std::string text = absl::StrFormat("%.3g", factor);
  return factor < 100 || !std::isfinite(factor) ? text : absl::StrFormat("%g", std::stod(text));
}

std::string FormatWork(double seconds) {
  return seconds < 60 ? absl::StrFormat("%.0fs", 5 * std::ceil(seconds / 5))
                      : absl::StrFormat("%.0fm", std::ceil(seconds / 60));
}

std::string FormatRate(double rate, double low, double high) {
  if (rate == 0) return absl::StrFormat("< %.1e", high);
  return absl::StrFormat("%.2e (%.1e to %.1e)", rate, low, high);
}

std::string FormatPlace(const v1::Point& point) {
  const auto [sweep, value] = SweepPlaceOf(point);
  if (sweep.in_db) return absl::StrFormat("%s%g dB", sweep.prefix, value);
  if (point.has_erasure()) return absl::StrFormat("erasure %.4g", value);
  const std::string own =
      sweep.name == kRberSweep.name ? "" : absl::StrFormat("%s %.4g, ", sweep.name, value);
  const std::string page = point.has_page() ? absl::StrFormat("page %d, ", point.page()) : "";
  return absl::StrFormat("%s%sRBER %.2e", page, own, point.rber());
}

std::string KindName(v1::ProfileRow::Kind kind) {
  return kind == v1::ProfileRow::NOT_CONVERGED ? "diffuse" : EnumName(kind);
}

std::string FormatSizes(const v1::ProfileRow& row) {
  if (row.kind() == v1::ProfileRow::NOT_CONVERGED) return "-";
  return absl::StrFormat("(%d, %d, %d, %d, %d)", row.a(), row.b(), row.d1(), row.d2(), row.d3());
}

std::string StandingOf(const v1::Point& point) {
  if (point.ending() == v1::Point::ENDING_UNSPECIFIED) return "unfinished";
  return point.lower_bound() ? "lower bound" : "";
}

bool HasSecondOpinion(const v1::Point& point) {
  return point.has_check() && point.estimated() != point.check().estimated();
}

Table PointsTable(const LabelledPoints& points) {
  const bool flash = !points.empty() && points[0].second.has_uber();
  Table table({"<", "frames", "errors", "undetected", "<FER (95% interval)",
               flash ? "<UBER" : "<BER", "iterations", "frames/s", "<"});

  const auto add = [&](const std::string& label, const v1::Point& point) {
    std::string note = StandingOf(point);
    if (point.estimated()) {
      absl::StrAppendFormat(&note, "%sestimated, ESS %.0f", note.empty() ? "" : ", ",
                            point.effective_samples());
    }
    table.Add({label, GroupDigits(point.frames()), GroupDigits(point.frame_errors()),
               GroupDigits(point.undetected_errors()),
               FormatRate(point.fer(), point.fer_low(), point.fer_high()),
               flash ? FormatRate(point.uber(), point.uber_low(), point.uber_high())
                     : FormatRate(point.ber(), point.ber_low(), point.ber_high()),
               absl::StrFormat("%.2f", point.mean_iterations()),
               FormatAmount(point.frames_per_second()), note});
    if (!point.has_blocks()) return;
    const v1::BlockErrors& blocks = point.blocks();
    table.Add({"  single blocks",
               point.estimated() ? "" : GroupDigits(point.frames() * blocks.positions()),
               point.estimated() ? "" : GroupDigits(blocks.errors()), "",
               FormatRate(blocks.rate(), blocks.rate_low(), blocks.rate_high())});
  };
  for (const auto& [label, point] : points) {
    add(label, point);
    if (HasSecondOpinion(point))
      add(point.estimated() ? "  plain simulation" : "  estimate", point.check());
  }
  return table;
}

std::vector<std::string> WarningsOf(const LabelledPoints& points) {
  std::vector<std::string> warnings;
  for (const auto& [label, point] : points) {
    for (const std::string& warning : point.warnings())
      warnings.push_back(Printable(absl::StrFormat("Warning (%s): %s", label, warning)));
  }
  return warnings;
}

std::string FormatReads(const std::string& label, const v1::Point& point) {
  if (point.llr_table().empty()) return "";
  const auto rounded = [](std::string* text, double value) {
    absl::StrAppendFormat(text, "%.4g", value);
  };
  return absl::StrFormat("\nReads at %s\n  --thresholds %s\n  --llr-table %s\n", label,
                         absl::StrJoin(point.thresholds(), ",", rounded),
                         absl::StrJoin(point.llr_table(), ",", rounded));
}

std::string FormatRetries(const LabelledPoints& points) {
  const auto first =
      std::ranges::find_if(points, [](const auto& of) { return of.second.has_retrying(); });
  if (first == points.end()) return "";
  std::vector<std::string> headings = {"<", "mean reads", "mean iterations"};
  const auto& stages = first->second.retrying().stages();
  for (int i = 1; i < stages.size(); ++i)
    headings.push_back(absl::StrFormat("<retry %d (%d reads) is reached", i, stages[i].reads()));
  Table table(headings);
  for (const auto& [label, point] : points) {
    if (!point.has_retrying()) continue;
    const v1::Retrying& retrying = point.retrying();
    std::vector<std::string> row = {label, absl::StrFormat("%.3f", retrying.mean_reads()),
                                    absl::StrFormat("%.2f", retrying.mean_iterations())};
    for (int i = 1; i < retrying.stages_size(); ++i) {
      const v1::Retrying::Stage& stage = retrying.stages(i);
      row.push_back(FormatRate(stage.reached(), stage.reached_low(), stage.reached_high()));
    }
    table.Add(row);
  }
  return "\nRetries, by plain simulation. The FER is that of failing them all.\n" + table.Format();
}

std::string FormatPoints(const LabelledPoints& points) {
  std::string warnings;
  for (const std::string& warning : WarningsOf(points)) warnings += warning + "\n";
  std::string reads;
  for (const auto& [label, point] : points) reads += FormatReads(label, point);
  return PointsTable(points).Format() + FormatRetries(points) + reads +
         (warnings.empty() ? "" : "\n") + warnings;
}

std::string FormatPercent(double fraction) { return absl::StrFormat("%.0f%%", 100 * fraction); }

Table ProfileTable(const v1::Point& point) {
  constexpr int kRowsShown = 8;
  Table table({"share", "count", "<kind", "<(a, b, d1, d2, d3)", "<FER", "first failure"});
  uint64_t rest = point.frame_errors();
  double rest_fraction = 1;
  for (int i = 0; i < std::min(kRowsShown, point.profile_size()); ++i) {
    const v1::ProfileRow& row = point.profile(i);
    table.Add({FormatPercent(row.share()), GroupDigits(row.count()), KindName(row.kind()),
               FormatSizes(row), FormatRate(row.fer(), row.fer_low(), row.fer_high()),
               row.has_first_failure() ? std::to_string(row.first_failure()) : ""});
    rest -= row.count();
    rest_fraction -= row.share();
  }
  if (rest > 0)
    table.Add({FormatPercent(std::max(rest_fraction, 0.0)), GroupDigits(rest), "other classes"});
  return table;
}

std::string FormatProfile(const std::string& title, const v1::Point& point) {
  return point.profile().empty() ? "" : "\n" + title + "\n" + ProfileTable(point).Format();
}

}  // namespace subfloor
