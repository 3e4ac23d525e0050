#include "common/formats/coordinates.h"

#include <absl/strings/str_cat.h>
#include <algorithm>
#include <map>

#include "common/formats/annotations.h"
#include "common/formats/labels.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

using Keys = std::map<std::string, std::vector<int>>;

// "nc: 1152" and "puncture [2]: 7 9".
Keys KeysOf(const NumberTable& table) {
  Keys keys;
  for (const auto& [line, text] : table.prose()) {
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
  const int width = table.width(0);
  if (width < 2 || width > 3 || !table.HasWidth(0, table.rows(), width)) return false;
  // A first line that bounds all the others may be the sizes instead.
  bool bounds = true;
  bool ones = true;
  for (int row = 1; row < table.rows(); ++row) {
    bounds = bounds && std::max(table[row][0], table[row][1]) <= std::max(table[0][0], table[0][1]);
    ones = ones && (width == 2 || table[row][2] == 1);
  }
  return !bounds && ones;
}

RawMatrix ParseCoordinates(const NumberTable& table, const ReadOptions& options) {
  Keys keys = KeysOf(table);
  const int width = table.width(0) == 3 ? 3 : 2;
  if (keys.contains("nnz")) table.RequireRows(keys["nnz"][0], "entries");
  int base = keys.contains("nc") ? 0 : 1;
  for (int row = 0; row < table.rows(); ++row) {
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
  for (int row = 0; row < table.rows(); ++row) {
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
                     FormatAnnotations({.q = code.q() > 2 ? code.q() : 0,
                                        .polynomial = PolynomialToState(code),
                                        .punctured = code.punctured(),
                                        .repeated = code.repeated()},
                                       '%');
  absl::StrAppend(&text, code.checks(), " ", code.n(), " ", code.edges(), "\n");
  for (int edge = 0; edge < code.edges(); ++edge)
    absl::StrAppend(&text, code.check(edge) + 1, " ", code.variable(edge) + 1, " ",
                    int{code.label(edge)}, "\n");
  return text;
}

}  // namespace subfloor
