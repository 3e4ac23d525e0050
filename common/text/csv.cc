#include "common/text/csv.h"

#include <algorithm>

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
  for (std::string& cell : cells) {
    cell = std::string(Trim(cell));
    std::string pointed = cell;
    std::ranges::replace(pointed, ',', '.');
    if (separator != ',' && ToReal(pointed)) cell = pointed;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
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
  return rows;
}

}  // namespace subfloor
