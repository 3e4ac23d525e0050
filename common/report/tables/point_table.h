#pragma once

#include <string>
#include <vector>

#include "common/report/files/curves.h"
#include "common/report/tables/cells.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// Columns keep their places, so those of later releases come at the end.

// A row for each point, with all that it takes to measure the point again.
std::vector<ExportRow> PointRows(const std::vector<Curve>& curves);
// A row for each class in the error profile of each point.
std::vector<ExportRow> ProfileRows(const std::vector<Curve>& curves);

std::string FailuresCsv(const v1::FailureList& list);

}  // namespace subfloor
