#include "client/session/report_file.h"

#include <algorithm>
#include <filesystem>
#include <iostream>

#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/words.h"

namespace subfloor {

std::string CheckReportPath(const std::string& path, const char* flag) {
  std::string ending = Lowercase(std::filesystem::path(path).extension().string());
  if (std::ranges::count(kReportEndings, ending) == 0)
    Refuse("%s: %s should end in .html, .svg, .pdf, .csv, .mat or .tex", flag, Quote(path));
  CheckWritable(path);
  return ending;
}

void WriteReport(const std::vector<v1::Job>& jobs, const std::string& path,
                 const ReportOptions& options) {
  WriteFile(path, FormatReport(jobs, CheckReportPath(path), options));
  std::cerr << "Wrote " << Printable(path) << '\n';
}

}  // namespace subfloor
