#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// One line of a table, without empty cells at its end.
struct CsvRow {
  int line = 0;
  std::vector<std::string> cells;
};

// The rows of a table as spreadsheets and scripts save one: with commas, semicolons, tabs or
// spaces, quoted or not. Blank lines and those that start with # are left out. A number loses the
// marks between its thousands, and its decimal comma becomes a point. `text` comes from DecodeText.
std::vector<CsvRow> ParseCsv(std::string_view text);

}  // namespace subfloor
