#include "common/report/tables/cells.h"

#include <absl/strings/str_join.h>
#include <cmath>
#include <map>

#include "common/arrays/mat_file.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

using CellKind = ExportCell::Kind;

// Tells a spreadsheet that the file is UTF-8.
constexpr const char* kByteOrderMark = "\xEF\xBB\xBF";

// A spreadsheet may split at semicolons, and would then see a cell start after one.
std::string TextCell(const std::string& text) {
  std::string cell = "\"";
  bool at_start = true;
  for (const char c : Printable(text)) {
    if (at_start && std::string_view("=+-@").find(c) != std::string_view::npos) cell += '\'';
    at_start = c == ';' || (at_start && (c == ' ' || c == '"'));
    cell += c == '"' ? std::string(2, c) : std::string(1, c);
  }
  return cell + "\"";
}

std::string Headings(const ExportRow& row) {
  return absl::StrJoin(row, ",",
                       [](std::string* text, const ExportCell& cell) { *text += cell.column; });
}

std::string Values(const ExportRow& row) {
  return absl::StrJoin(row, ",", [](std::string* text, const ExportCell& cell) {
    *text += cell.kind == ExportCell::Kind::kUsersText ? TextCell(cell.text) : cell.text;
  });
}

}  // namespace

ExportCell NumberCell(const std::string& column, double value, bool given) {
  return {column, CellKind::kNumber, given ? FormatExactly(value) : "", given ? value : NAN};
}

ExportCell CountCell(const char* column, uint64_t count) {
  return {column, CellKind::kNumber, std::to_string(count), static_cast<double>(count)};
}

ExportCell WordCell(const char* column, const std::string& word) {
  return {column, CellKind::kWord, word};
}

ExportCell UsersCell(const char* column, const std::string& text) {
  return {column, CellKind::kUsersText, Printable(text)};
}

std::string CsvOf(const ExportRow& like, const std::vector<ExportRow>& rows) {
  std::string text = kByteOrderMark + Headings(like) + "\r\n";
  for (const ExportRow& row : rows) text += Values(row) + "\r\n";
  return text;
}

std::string MatOf(const std::vector<ExportRow>& rows) {
  MatVariables numbers;
  std::map<std::string, std::vector<std::string>> texts;
  for (const ExportRow& row : rows) {
    for (const ExportCell& cell : row) {
      if (cell.kind != ExportCell::Kind::kNumber) {
        texts[cell.column].push_back(cell.text);
        continue;
      }
      NumericArray& column = numbers[cell.column].array;
      column.values.push_back(cell.number);
      column.rows = column.values.size();
      column.columns = 1;
    }
  }
  return FormatMatFile(numbers, texts);
}

}  // namespace subfloor
