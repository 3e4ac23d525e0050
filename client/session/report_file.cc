#include "client/session/report_file.h"

#include <filesystem>
#include <iostream>

#include "common/input_error.h"
#include "common/report/files/exports.h"
#include "common/text/files.h"
#include "common/text/words.h"

namespace subfloor {

std::string CheckReportPath(const std::string& path, const char* flag) {
  std::string ending = Lowercase(std::filesystem::path(path).extension().string());
  if (ending != ".html" && ending != ".svg" && ending != ".csv" && ending != ".mat")
    Refuse("%s: %s should end in .html, .svg, .csv or .mat", flag, Quote(path));
  CheckWritable(path);
  return ending;
}

void WriteReport(const std::vector<v1::Job>& jobs, const std::string& path, Rate rate,
                 const std::vector<Plot::Guide>& guides) {
  const std::string ending = CheckReportPath(path);
  if (ending == ".svg") WriteFile(path, ReportSvg(jobs, rate, guides));
  if (ending == ".html") WriteFile(path, ReportHtml(jobs));
  if (ending == ".csv") WriteFile(path, ReportCsv(jobs));
  if (ending == ".mat") WriteFile(path, ReportMat(jobs));
  std::cerr << "Wrote " << Printable(path) << '\n';
}

}  // namespace subfloor
