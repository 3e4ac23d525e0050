#include "common/formats/dialects/coordinates.h"

#include <absl/strings/str_cat.h>
#include <algorithm>
#include <map>
#include <optional>

#include "common/formats/dialects/annotations.h"
#include "common/formats/dialects/grid.h"
#include "common/formats/dialects/labels.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

using Keys = std::map<std::string, std::vector<int>>;

// "nc: 1152" and "puncture [2]: 7 9".
Keys KeysOf(const NumberTable& table) {
  Keys keys;
  for (const auto& [line, prose] : table.around().prose) {
    const std::string_view text = prose;
    const size_t colon = text.find(':');
    const std::vector<std::string_view> head = Split(text.substr(0, colon), "[]");
    const std::string key = Lowercase(Trim(head[0]));
    const bool list = key == "puncture" || key == "shorten";
    if (colon == std::string_view::npos || !(list || key == "nc" || key == "mc" || key == "nnz"))
      continue;
    const std::string place = absl::StrFormat("%s:%d: %s", table.name(), line, key);
    std::vector<int>& values = keys[key];
    for (const std::string_view word : Split(text.substr(colon + 1), " \t,;")) {
      if (!word.empty())
        values.push_back(static_cast<int>(
            ParseInteger(word, place, 0, key == "nnz" ? kMaxEdges : kMaxVariables)));
    }
    const int64_t stated = !list ? 1
                                 : (head.size() > 1 ? ParseInteger(head[1], place, 0, kMaxVariables)
                                                    : std::ssize(values));
    if (stated != std::ssize(values))
      Refuse("%s: there should be %d numbers, but there are %d", place, stated, values.size());
  }
  return keys;
}

// A stored 0 is no entry, unless the user says that it is an exponent.
void AddEntry(const NumberTable& table, int row, int check, int variable, int value,
              const ReadOptions& options, RawMatrix& raw) {
  if (value == 0 && options.labels != LabelConvention::kExponent) return;
  raw.entries.push_back(
      {check, variable, static_cast<Symbol>(table.InRange(row, "the value", value, 0, 255))});
}

// The largest row and column below the first line, and whether a 0 shows that they count from it.
struct Extent {
  int row = 0;
  int column = 0;
  int base = 1;
};

Extent ExtentBelowFirstLine(const NumberTable& table) {
  Extent extent;
  for (int row = 1; row < table.rows(); ++row) {
    extent = {std::max(extent.row, table[row][0]), std::max(extent.column, table[row][1]),
              table[row][0] == 0 || table[row][1] == 0 ? 0 : extent.base};
  }
  return extent;
}

bool HasEntryLines(const NumberTable& table, int first) {
  return table.HasWidth(first, table.rows(), 2) || table.HasWidth(first, table.rows(), 3);
}

// The rows and columns, if the first line has room for all the others, in either order.
std::optional<std::pair<int, int>> BoundsInFirstLine(const NumberTable& table) {
  if (table.width(0) < 2 || table.width(0) > 3 || !HasEntryLines(table, 1)) return std::nullopt;
  const auto [row, column, base] = ExtentBelowFirstLine(table);
  for (const int i : {0, 1}) {
    if (table[0][i] > row - base && table[0][1 - i] > column - base)
      return std::pair(table[0][i], table[0][1 - i]);
  }
  return std::nullopt;
}

// A last entry would stand at the end of entries that are in order.
bool SurelyHasSizeLine(const NumberTable& table) {
  if (table.around().bare || !BoundsInFirstLine(table)) return false;
  if (table.width(0) == 3 && table[0][2] == table.rows() - 1) return true;
  if (table.width(0) == 3) return false;
  bool by_row = true;
  bool by_column = true;
  for (int row = 2; row < table.rows(); ++row) {
    by_row = by_row && table[row - 1][0] <= table[row][0];
    by_column = by_column && table[row - 1][1] <= table[row][1];
  }
  return by_row || by_column || table.width(1) == 3 || ExtentBelowFirstLine(table).base == 0;
}

// Returns the row of the first entry.
int TakeSizeLine(const NumberTable& table, const ReadOptions& options, Keys& keys) {
  const auto bounds = BoundsInFirstLine(table);
  if (keys.contains("nc") || options.headings || table.around().bare) return 0;
  if (table.around().commas && table.around().headings == 0 && table[0][0] == 0 &&
      IsCounting(table[0], 2)) {
    table.Fail(0,
               "this could be the headings of pandas or an entry; add --headings row to leave it "
               "out, or --headings none if it is an entry");
  }
  if (!bounds) return 0;
  if (!SurelyHasSizeLine(table)) {
    if (table.width(0) == 3 && table[0][2] > 1 && table[0][2] >= options.q)
      table.RequireRows(int64_t{table[0][2]} + 1, "entries");
    table.Fail(0,
               "this could be the sizes or an entry; add --headings row to leave it out, or "
               "--headings none if it is an entry");
  }
  keys["mc"] = {table.InRange(0, "the number of rows", bounds->first, 1, kMaxChecks)};
  keys["nc"] = {table.InRange(0, "the number of columns", bounds->second, 1, kMaxVariables)};
  return 1;
}

struct Banner {
  bool coordinate;
  bool pattern;
  bool symmetric;
};

Banner BannerOf(const std::string& name, std::string_view text) {
  const std::string line = Lowercase(Split(Trim(text).substr(0, 200), "\n")[0]);
  std::vector<std::string_view> words = Split(line, " \t");
  std::erase(words, "");
  if (words.size() != 5 || words[1] != "matrix" ||
      (words[2] != "coordinate" && words[2] != "array")) {
    Refuse(
        "%s:1: a Matrix Market file starts like '%%%%MatrixMarket matrix coordinate integer "
        "general'",
        name);
  }
  if (words[3] == "complex")
    Refuse(
        "%s:1: a complex matrix holds a stabiliser code, and is no classical parity-check matrix",
        name);
  if (words[4] != "general" && (words[4] != "symmetric" || words[2] == "array"))
    Refuse("%s:1: %s is not read; save the matrix as general", name, Quote(words[4]));
  return {words[2] == "coordinate", words[3] == "pattern", words[4] == "symmetric"};
}

}  // namespace

bool HasCoordinateKeys(const NumberTable& table) { return KeysOf(table).contains("nc"); }

bool LooksLikeCoordinates(const NumberTable& table) {
  if (SurelyHasSizeLine(table)) return true;
  if (table.rows() < 3 || !HasEntryLines(table, 0)) return false;
  // MATLAB's spconvert takes the sizes from a last entry of 0.
  for (int row = 1; row < table.rows() && table.width(0) == 3; ++row) {
    if (table[row][2] != 1 && (table[row][2] != 0 || row + 1 < table.rows())) return false;
  }
  return true;
}

RawMatrix ParseCoordinates(const NumberTable& table, const ReadOptions& options) {
  Keys keys = KeysOf(table);
  if (keys.contains("nnz")) table.RequireRows(keys["nnz"][0], "entries");
  int base = keys.contains("nc") ? 0 : 1;
  const int first = TakeSizeLine(table, options, keys);
  const int width = table.width(first) == 3 ? 3 : 2;
  for (int row = first; row < table.rows(); ++row) {
    table.RequireWidth(row, width,
                       width == 2 ? "a row and a column" : "a row, a column and a value");
    if (table[row][0] == 0 || table[row][1] == 0) base = 0;
  }
  const auto size = [&](const char* key, int otherwise) {
    return keys.contains(key) ? keys[key][0] : otherwise;
  };
  RawMatrix raw{.dialect = absl::StrFormat("coordinates, counted from %d", base),
                .n = size("nc", 0),
                .checks = size("mc", 0),
                .q = width == 2 ? 2 : 0,
                .punctured = keys["puncture"],
                .shortened = keys["shorten"]};
  const int last_check = size("mc", kMaxChecks) + base - 1;
  const int last_variable = size("nc", kMaxVariables) + base - 1;
  for (int row = first; row < table.rows(); ++row) {
    const int check = table.InRange(row, "the row", table[row][0], base, last_check) - base;
    const int variable =
        table.InRange(row, "the column", table[row][1], base, last_variable) - base;
    raw.checks = std::max(raw.checks, check + 1);
    raw.n = std::max(raw.n, variable + 1);
    AddEntry(table, row, check, variable, width == 2 ? 1 : table[row][2], options, raw);
  }
  return raw;
}

bool LooksLikeMatrixMarket(std::string_view text) {
  return Lowercase(Trim(text).substr(0, 15)).find("%matrixmarket") < 2;
}

RawMatrix ParseMatrixMarket(const NumberTable& table, std::string_view text,
                            const ReadOptions& options) {
  const Banner banner = BannerOf(table.name(), text);
  table.RequireWidth(0, banner.coordinate ? 3 : 2, "the sizes");
  RawMatrix raw{.dialect = "Matrix Market",
                .n = table.InRange(0, "the number of columns", table[0][1], 1, kMaxVariables),
                .checks = table.InRange(0, "the number of rows", table[0][0], 1, kMaxChecks),
                .q = 0};
  table.RequireRows(
      1 + (banner.coordinate ? table.InRange(0, "the number of entries", table[0][2], 0, kMaxEdges)
                             : int64_t{raw.n} * raw.checks),
      "entries");
  for (int row = 1; row < table.rows(); ++row) {
    table.RequireWidth(row, !banner.coordinate ? 1 : (banner.pattern ? 2 : 3), "an entry");
    const int check = banner.coordinate
                          ? table.InRange(row, "the row", table[row][0], 1, raw.checks) - 1
                          : (row - 1) % raw.checks;
    const int variable = banner.coordinate
                             ? table.InRange(row, "the column", table[row][1], 1, raw.n) - 1
                             : (row - 1) / raw.checks;
    const int value = banner.pattern ? 1 : table[row].back();
    if (value == (options.labels == LabelConvention::kExponent ? -1 : 0) && !banner.coordinate)
      continue;
    AddEntry(table, row, check, variable, value, options, raw);
    if (banner.symmetric && check != variable)
      AddEntry(table, row, variable, check, value, options, raw);
  }
  return raw;
}

std::string FormatMatrixMarket(const Code& code) {
  std::string text = "%%MatrixMarket matrix coordinate integer general\n" +
                     FormatAnnotations({.format = code.n() <= code.checks() ? "matrix-market" : "",
                                        .q = code.q() > 2 ? code.q() : 0,
                                        .polynomial = PolynomialToState(code),
                                        .punctured = code.punctured(),
                                        .repeated = code.repeated(),
                                        .starts = code.starts()},
                                       '%');
  absl::StrAppend(&text, code.checks(), " ", code.n(), " ", code.edges(), "\n");
  for (int edge = 0; edge < code.edges(); ++edge)
    absl::StrAppend(&text, code.check(edge) + 1, " ", code.variable(edge) + 1, " ",
                    int{code.label(edge)}, "\n");
  return text;
}

}  // namespace subfloor
