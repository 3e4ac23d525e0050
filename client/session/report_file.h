#pragma once

#include <string>
#include <vector>

#include "common/report/files/exports.h"

namespace subfloor {

// Throws InputError unless a report can be written there. Returns its ending, such as ".svg".
std::string CheckReportPath(const std::string& path, const char* flag = "--output");

// Writes a page, a plot or a table, by the path's ending.
void WriteReport(const std::vector<v1::Job>& jobs, const std::string& path,
                 const ReportOptions& options = {});

}  // namespace subfloor
