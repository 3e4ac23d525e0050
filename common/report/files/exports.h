#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "common/report/files/curves.h"

namespace subfloor {

inline constexpr std::array<std::string_view, 6> kReportEndings = {".html", ".svg", ".pdf",
                                                                   ".csv",  ".mat", ".tex"};

struct ReportOptions {
  Rate rate = Rate::kFer;           // For a plot, or a LaTeX table of points.
  std::vector<Plot::Guide> guides;  // For a plot.
  bool captions = true;             // Likewise.
  std::vector<std::string> labels;  // As in CurvesOf.
  bool profile = false;             // For a table: the error profiles in place of the points.
};

// The bytes of a file with one of those endings. Throws InputError if the jobs have nothing to put
// in it. A plot needs them all to have its rate, against the same axis.
std::string FormatReport(const std::vector<v1::Job>& jobs, std::string_view ending,
                         const ReportOptions& options = {});

}  // namespace subfloor
