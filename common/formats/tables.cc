#include "common/formats/tables.h"

#include <algorithm>

#include "common/formats/choice.h"
#include "common/formats/dialects/address_table.h"
#include "common/formats/dialects/alist.h"
#include "common/formats/dialects/coordinates.h"
#include "common/formats/dialects/dense.h"
#include "common/formats/dialects/grid.h"
#include "common/formats/dialects/index_lists.h"
#include "common/formats/dialects/labelled_rows.h"
#include "common/formats/dialects/quasi_cyclic.h"
#include "common/formats/recognise.h"

namespace subfloor {
namespace {

NumberTable RowsOfSection(const NumberTable& table, size_t number) {
  const std::vector<Surroundings::Section>& sections = table.around().sections;
  const int end = number + 1 < sections.size() ? sections[number + 1].row : table.rows();
  NumberTable part = table.Rewritten([&](int row, std::vector<int>& cells) {
    if (row < sections[number].row || row >= end) cells.clear();
  });
  part.around().sections.clear();
  // What is said of one matrix may not hold for another.
  part.around().remarks = sections[number].title;
  if (number > 0) part.around().headings = 0;
  return part;
}

// MATLAB and Octave print a wide matrix in parts, each under "Columns 1 through 13".
std::optional<NumberTable> JoinedColumns(const NumberTable& table) {
  const std::vector<Surroundings::Section>& sections = table.around().sections;
  if (sections.empty() || table.rows() % sections.size() != 0) return std::nullopt;
  const int rows = table.rows() / static_cast<int>(sections.size());
  int column = 1;
  for (int i = 0; i < std::ssize(sections); ++i) {
    const std::string& title = sections[i].title;
    if (sections[i].row != i * rows ||
        !(title.starts_with(absl::StrFormat("Columns %d ", column)) ||
          title.starts_with(absl::StrFormat("Column %d", column))))
      return std::nullopt;
    column += table.width(sections[i].row);
  }
  NumberTable joined = table.Rewritten([&](int row, std::vector<int>& cells) {
    if (row >= rows) return cells.clear();
    for (int next = row + rows; next < table.rows(); next += rows)
      cells.insert(cells.end(), table[next].begin(), table[next].end());
  });
  joined.around().sections.clear();
  joined.around().bare = true;
  return joined;
}

NumberTable ChosenSection(NumberTable table, const ReadOptions& options) {
  if (std::optional<NumberTable> joined = JoinedColumns(table)) table = std::move(*joined);
  if (options.variable.empty()) return table;
  std::vector<Surroundings::Section>& sections = table.around().sections;
  if (options.variable == "all") sections.clear();
  if (sections.empty() && (options.variable == "all" || options.variable == "1")) return table;
  if (sections.empty()) Refuse("%s: holds one table, so --variable does not apply", table.name());
  std::vector<std::string> names;
  names.reserve(sections.size());
  for (const Surroundings::Section& section : sections) names.push_back(section.title);
  return RowsOfSection(table, ChooseMatrix(table.name(), names, options));
}

// Whether these rows could be a matrix on their own: there are several, and no column is empty.
bool CouldStandAlone(const NumberTable& grid, int first, int end, int zero) {
  for (int column = 0; column < grid.width(0); ++column) {
    int row = first;
    while (row < end && (grid[row][column] == zero || grid[row][column] == NumberTable::kBlank))
      ++row;
    if (row == end) return false;
  }
  return end - first > 1;
}

// Stray blank lines cut a matrix into parts that are none. A last row of bits may be a codeword,
// or may flag the columns that are sent.
bool HasOnlyStrayLines(const NumberTable& table, const ReadOptions& options) {
  const std::vector<Surroundings::Section>& sections = table.around().sections;
  const std::optional<NumberTable> grid = RectangleOf(table);
  if (!grid || std::any_of(sections.begin() + 1, sections.end(),
                           [](const auto& of) { return !of.title.empty(); }))
    return false;
  const int zero = options.circulant == 0 && std::ranges::count(grid->numbers(), -1) == 0 ? 0 : -1;
  size_t whole = 0;
  for (size_t i = 0; i < sections.size(); ++i) {
    const int end = i + 1 < sections.size() ? sections[i + 1].row : grid->rows();
    whole += CouldStandAlone(*grid, sections[i].row, end, zero) ? 1 : 0;
  }
  const bool last_is_bits = sections.back().row + 1 == grid->rows() &&
                            std::ranges::all_of((*grid)[grid->rows() - 1],
                                                [](int cell) { return cell == 0 || cell == 1; });
  return whole < (last_is_bits ? 1 : 2);
}

// A header says how many lines belong to its matrix, and the order of coordinates means nothing.
void CheckIsOneTable(const NumberTable& table, bool counted, const ReadOptions& options) {
  const std::vector<Surroundings::Section>& sections = table.around().sections;
  // Words may follow a line of sizes, or head a table of labels.
  const auto worded = std::ranges::find_if(sections, [&](const auto& of) {
    return !of.fault.empty() && !(counted && of.row == 1 && table.width(1) > table.width(0)) &&
           !(table.plain() && LooksLikeTwoTables(table, options.q));
  });
  if (sections.empty() || (counted && worded == sections.end())) return;
  if (counted) throw InputError(worded->fault);
  if (HasOnlyStrayLines(table, options)) return;
  table.Fail(sections[1].row,
             "%s set these rows apart, so the file looks like %d tables; add --variable with a "
             "number from 1 to read one, or --variable all if they are one matrix",
             worded == sections.end() ? "blank lines or comments" : "words", sections.size());
}

// Flattening would join lists such as (0, 6), (1, 7).
void CheckOneListOnALine(const NumberTable& table) {
  for (int row = 0; row < table.rows() && !table.plain() && !table.around().spaced_sums; ++row) {
    const auto is_list = [&](const int& cell) { return table.Terms(cell).size() > 1; };
    if (std::ranges::count_if(table[row], is_list) > 1)
      table.Fail(row, "there are several lists here; put each on a line, or brackets around all");
  }
}

RawMatrix ParseAs(const std::string& format, const NumberTable& table, const NumberTable& flat,
                  const ReadOptions& options) {
  if (format == "qc") return ParseQc(table, options);
  if (format == "dense") return ParseDense(table, options);
  if (!table.around().joined.empty()) {
    Refuse(
        "%s: a cell joins several numbers, as only a block of shifts may; add --circulant if it is "
        "one",
        table.around().joined);
  }
  if (format == "either alist") return ParseAlist(flat, AlistOrder::kByShape);
  if (format == "alist" || format == "nb-alist") return ParseAlist(flat, AlistOrder::kColumnsFirst);
  if (format == "alist-transposed") return ParseAlist(flat, AlistOrder::kRowsFirst);
  if (format.ends_with("-list")) CheckOneListOnALine(table);
  if (format == "row-list") return ParseIndexLists(flat, Listing::kRows);
  if (format == "column-list") return ParseIndexLists(flat, Listing::kColumns);
  if (format == "coordinates") return ParseCoordinates(flat, options);
  if (format == "5g") return Parse5g(flat, options);
  if (format == "dvb") return ParseAddressTable(flat, options);
  if (format == "nb-rows") return ParseLabelledRows(flat, options);
  Refuse("%s: holds a table of numbers, and is no %s file", table.name(), format);
}

}  // namespace

RawMatrix ParseTable(NumberTable table, const ReadOptions& options) {
  if (table.rows() == 0) {
    Refuse(
        "%s: holds no numbers in a table, and looks like a program or other text; save the matrix "
        "itself",
        table.name());
  }
  table = ChosenSection(std::move(table), options);
  const size_t cells = table.numbers().size();
  table = WithoutHeadings(std::move(table), options);
  std::optional<NumberTable> flattened;
  const NumberTable& flat = table.plain() ? table : flattened.emplace(table.Flat());
  if (flat.rows() != table.rows()) Refuse("%s: a row has nothing but its heading", table.name());

  std::string format = options.format;
  const std::string headed = format.empty() ? RecogniseHeader(table, flat, options) : "";
  const bool counted = (!headed.empty() && headed != "dvb") ||
                       format.find("alist") != std::string::npos || format == "nb-rows" ||
                       format == "5g" || format == "coordinates" ||
                       (!table.around().sections.empty() &&
                        (CountHeaderLines(flat) > 0 || LooksLikeCoordinates(flat) ||
                         HasQcHeader(table) || SizedGridOf(table)));
  CheckIsOneTable(table, counted, options);
  const size_t parts = counted ? 0 : table.around().sections.size();
  if (format.empty()) format = headed.empty() ? RecogniseBare(table, flat, options) : headed;
  if (format != "dvb" && (options.n != 0 || options.k != 0))
    Refuse("%s: --n and --k are for an address table, and not for %s", table.name(), format);

  RawMatrix raw = ParseAs(format, table, flat, options);
  if (table.numbers().size() < cells) raw.dialect += ", without its headings";
  if (parts > 1) {
    raw.notes.push_back(absl::StrFormat(
        "blank lines part it in %d, which were taken as one matrix; --variable 1 reads the first",
        parts));
  }
  const std::vector<Surroundings::Prose>& prose = table.around().prose;
  if (!prose.empty() && format != "coordinates" && format != "5g" && format != "dvb") {
    raw.notes.push_back(absl::StrFormat("passed over line %d, %s%s", prose[0].line,
                                        Quote(prose[0].text),
                                        prose.size() > 1 ? ", and other lines of words" : ""));
  }
  return raw;
}

}  // namespace subfloor
