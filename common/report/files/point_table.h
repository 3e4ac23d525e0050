#pragma once

#include <string>
#include <vector>

#include "common/report/files/curves.h"

namespace subfloor {

// One value of an exported table.
struct ExportCell {
  enum class Kind { kNumber, kWord, kUsersText };

  std::string column;
  Kind kind = Kind::kNumber;
  std::string text;  // Empty for a number that is missing.
  double number = 0;
};

using ExportRow = std::vector<ExportCell>;

// A row for each point, with all that it takes to measure the point again. Columns keep their
// places, so those of later releases come at the end.
std::vector<ExportRow> PointRows(const std::vector<Curve>& curves);

// Where a point or a channel lies on each of the sweeps that a row has early, and late.
ExportRow FirstSweepCells(const google::protobuf::Message& point);
ExportRow LaterSweepCells(const google::protobuf::Message& point);

}  // namespace subfloor
