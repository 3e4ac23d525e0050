#pragma once

#include <cstdint>
#include <string>
#include <vector>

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

ExportCell NumberCell(const std::string& column, double value, bool given = true);
ExportCell CountCell(const char* column, uint64_t count);
ExportCell WordCell(const char* column, const std::string& word);
ExportCell UsersCell(const char* column, const std::string& text);

// `like` has the columns of the rows. No cell of text starts as a spreadsheet's formula does.
std::string CsvOf(const ExportRow& like, const std::vector<ExportRow>& rows);
// Each column as a variable. A missing number is NaN.
std::string MatOf(const std::vector<ExportRow>& rows);

}  // namespace subfloor
