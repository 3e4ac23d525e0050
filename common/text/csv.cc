#include "common/text/csv.h"

#include <algorithm>
#include <set>

#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// The last line is data, whatever the titles above it hold.
char SeparatorOf(std::string_view last_line) {
  for (const char separator : {'\t', ';', ','}) {
    if (Trim(last_line).find(separator) != std::string_view::npos) return separator;
  }
  return ' ';
}

std::vector<std::string> SplitCells(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (quoted || c != separator) {
      cells.back() += c;
    } else if (separator != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(Trim(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

// Whether `mark` parts the digits in threes, as in 1.234.567 or -9,000.5.
bool IsGroupedBy(std::string_view cell, char mark) {
  cell.remove_prefix(cell.starts_with('-') ? 1 : 0);
  const std::vector<std::string_view> groups =
      Split(cell.substr(0, cell.find_first_of(mark == '.' ? "," : (mark == ',' ? "." : ".,"))),
            {&mark, 1});
  for (const std::string_view& group : groups) {
    const bool fits = &group == groups.data()
                          ? !group.empty() && group.size() <= 3 && group[0] != '0'
                          : group.size() == 3;
    if (!fits || group.find_first_not_of("0123456789") != std::string_view::npos) return false;
  }
  return groups.size() > 1;
}

bool IsDecimalWith(std::string cell, char mark) {
  if (cell.find(mark) == std::string::npos || IsGroupedBy(cell, mark)) return false;
  std::erase(cell, mark == '.' ? ',' : '.');
  std::ranges::replace(cell, ',', '.');
  return ToReal(cell).has_value();
}

// 9.000 is nine or nine thousand. Returns the columns in which `mark` parts thousands. No number in
// such a column has it as a decimal mark, and either the file has the other one for that, or the
// column has a whole number of three digits.
std::set<size_t> ColumnsGroupedBy(const std::vector<CsvRow>& rows, char mark) {
  std::set<size_t> grouped;
  std::set<size_t> decimal;
  std::set<size_t> shown;
  bool other_is_decimal = false;
  for (const CsvRow& row : rows) {
    for (size_t i = 0; i < row.cells.size(); ++i) {
      const std::string& cell = row.cells[i];
      if (IsGroupedBy(cell, mark)) grouped.insert(i);
      if (IsDecimalWith(cell, mark)) decimal.insert(i);
      other_is_decimal = other_is_decimal || IsDecimalWith(cell, mark == '.' ? ',' : '.');
      // The first row may have headings such as 110.
      if (IsGroupedBy(cell, mark)
              ? std::ranges::count(cell, mark) > 1
              : &row != rows.data() && cell.size() == 3 && ToInteger(cell) >= 100)
        shown.insert(i);
    }
  }
  // One such column speaks for its neighbours.
  const bool any_shown = std::ranges::any_of(
      shown, [&](size_t column) { return grouped.contains(column) && !decimal.contains(column); });
  std::erase_if(grouped, [&](size_t column) {
    return decimal.contains(column) || !(shown.contains(column) || (any_shown && column > 0) ||
                                         (other_is_decimal && decimal.empty()));
  });
  return grouped;
}

void UsePlainNumbers(std::vector<CsvRow>& rows) {
  const std::set<size_t> by_points = ColumnsGroupedBy(rows, '.');
  const std::set<size_t> by_commas = ColumnsGroupedBy(rows, ',');
  for (CsvRow& row : rows) {
    for (size_t i = 0; i < row.cells.size(); ++i) {
      std::string plain = row.cells[i];
      for (const char mark :
           {' ', '\'', by_points.contains(i) ? '.' : ' ', by_commas.contains(i) ? ',' : ' '}) {
        if (IsGroupedBy(row.cells[i], mark)) std::erase(plain, mark);
      }
      std::ranges::replace(plain, ',', '.');
      if (ToReal(plain)) row.cells[i] = plain;
    }
  }
}

bool HasContent(std::string_view line) {
  return line.find_first_not_of(" \t;,") != std::string_view::npos && !Trim(line).starts_with('#');
}

}  // namespace

std::vector<CsvRow> ParseCsv(std::string_view text) {
  const std::vector<std::string_view> lines = Split(text, "\n");
  const auto last = std::find_if(lines.rbegin(), lines.rend(), HasContent);
  std::vector<CsvRow> rows;
  for (int i = 0; i < std::ssize(lines); ++i) {
    if (!HasContent(lines[i])) continue;
    std::vector<std::string> cells = SplitCells(lines[i], SeparatorOf(*last));
    if (!cells.empty()) rows.push_back({i + 1, std::move(cells)});
  }
  UsePlainNumbers(rows);
  return rows;
}

}  // namespace subfloor
