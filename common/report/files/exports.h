#pragma once

#include <string>
#include <vector>

#include "common/report/files/curves.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// One page with everything about the jobs, which needs no other file.
std::string ReportHtml(const std::vector<v1::Job>& jobs);

// One plot. Throws InputError unless the jobs have this rate, all against the same axis.
std::string ReportSvg(const std::vector<v1::Job>& jobs, Rate rate,
                      const std::vector<Plot::Guide>& guides = {});

// In both, no cell of text starts as a spreadsheet's formula does.
// A row for each point. Throws InputError if there is none.
std::string ReportCsv(const std::vector<v1::Job>& jobs);
std::string FailuresCsv(const v1::FailureList& list);

// The columns of ReportCsv, each as a variable. A missing number is NaN.
std::string ReportMat(const std::vector<v1::Job>& jobs);

}  // namespace subfloor
