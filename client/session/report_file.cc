#include "client/session/report_file.h"

#include <filesystem>
#include <iostream>

#include "common/input_error.h"
#include "common/report/exports.h"
#include "common/text/files.h"
#include "common/text/words.h"

namespace subfloor {

std::string CheckReportPath(const std::string& path) {
  std::string ending = Lowercase(std::filesystem::path(path).extension().string());
  if (ending != ".html" && ending != ".svg" && ending != ".csv")
    Refuse("--output: %s should end in .html, .svg or .csv", Quote(path));
  CheckWritable(path);
  return ending;
}

void WriteReport(const std::vector<v1::Job>& jobs, const std::string& path, Rate rate) {
  const std::string ending = CheckReportPath(path);
  WriteFile(path, ending == ".svg" ? ReportSvg(jobs, rate)
                                   : (ending == ".csv" ? ReportCsv(jobs) : ReportHtml(jobs)));
  std::cerr << "Wrote " << Printable(path) << '\n';
}

}  // namespace subfloor
