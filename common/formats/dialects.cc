#include "common/formats/dialects.h"

#include <algorithm>

#include "common/arrays/mat_file.h"
#include "common/formats/alist.h"
#include "common/formats/annotations.h"
#include "common/formats/coordinates.h"
#include "common/formats/dense.h"
#include "common/formats/index_lists.h"
#include "common/formats/labelled_rows.h"
#include "common/formats/matlab.h"
#include "common/formats/pchk.h"
#include "common/formats/quasi_cyclic.h"
#include "common/text/files.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// A file with a header is read as what the header announces, even if it then turns out damaged. It
// must never pass for one of the dialects that take almost any table.
std::string RecogniseHeader(const NumberTable& table, const ReadOptions& options) {
  if (HasCoordinateKeys(table)) return "coordinates";
  if (LooksLike5g(table)) return "5g";
  if (HasQcHeader(table) &&
      (options.circulant == 0 || options.circulant == table[0][2] || table.width(1) != 3))
    return "qc";
  if (LooksLikeAlist(table)) return "either alist";
  // A first list of two or three indices is no header.
  if (CountHeaderLines(table) == 0 && ListingOf(table) == Listing::kColumns) return "";
  if (table.width(0) == 3 && !table.HasWidth(0, table.rows(), 3)) {
    if (table.width(1) == 2 && table.width(2) > 3) return "either alist";
    if (LooksLikeLabelledRows(table) &&
        (table.width(1) != table.width(2) || table.width(3) != table.width(1)))
      return "nb-rows";
    if (table.width(1) == table[0][0] && table.width(1) > 3)
      return table.width(2) < table.width(1) && table.rows() > 3 ? "nb-rows" : "qc";
  }
  if (table.rows() == 2 && table.HasWidth(0, 2, 2) && table[0][0] > 1 && options.circulant == 0)
    return "either alist";
  if (table.width(0) != 2 || table.HasWidth(0, table.rows(), 2)) return "";
  const bool listed = CountHeaderLines(table) > 0 && ListingOf(table);
  return table.width(1) == 2 && !listed &&
                 (table.width(2) == table[0][0] || table.width(3) == table[0][1] ||
                  CountHeaderLines(table) != 2)
             ? "either alist"
             : "";
}

std::string Recognise(const NumberTable& table, const ReadOptions& options) {
  if (std::string headed = RecogniseHeader(table, options); !headed.empty()) return headed;
  const auto [least, most] = std::ranges::minmax(table.numbers());
  if (options.circulant != 0) return "qc";
  if ((least >= 0 && most <= 1) || (options.q > 2 && table.width(0) > 3)) return "dense";
  if (LooksLikeCoordinates(table)) return "coordinates";
  const std::optional<Listing> listing = ListingOf(table);
  if (listing) return listing == Listing::kRows ? "row-list" : "column-list";
  if (const int header = CountHeaderLines(table); header > 0 && !table.HasWidth(0, table.rows(), 2))
    return header == 2 ? "column-list" : "row-list";
  Refuse(
      "%s: the content does not show what the numbers are; add --circulant for a table of shifts, "
      "--q for a dense non-binary matrix, or --format row-list, column-list or coordinates",
      table.name());
}

RawMatrix ParseTable(const std::string& format, const NumberTable& table, std::string_view text,
                     const ReadOptions& options) {
  if (format == "either alist") return ParseAlist(table, AlistOrder::kByShape);
  if (format == "alist" || format == "nb-alist")
    return ParseAlist(table, AlistOrder::kColumnsFirst);
  if (format == "alist-transposed") return ParseAlist(table, AlistOrder::kRowsFirst);
  if (format == "row-list") return ParseIndexLists(table, Listing::kRows);
  if (format == "column-list") return ParseIndexLists(table, Listing::kColumns);
  if (format == "coordinates") return ParseCoordinates(table, options);
  if (format == "matrix-market") return ParseMatrixMarket(table, text, options);
  if (format == "qc") return ParseQc(table, options);
  if (format == "5g") return Parse5g(table, options);
  return format == "dense" ? ParseDense(table, options) : ParseLabelledRows(table);
}

std::string Checked(const std::string& format, const std::string& place) {
  std::string lower = Lowercase(Trim(format));
  if (!lower.empty() && std::ranges::count(DialectNames(), lower) == 0)
    Refuse("%s: unknown format %s; %s", place, Quote(format), Suggest(lower, DialectNames()));
  return lower;
}

RawMatrix ParseText(const std::string& name, std::string_view bytes, std::string format,
                    const ReadOptions& options) {
  const std::string text = DecodeText(bytes);
  if (text.find('\0') != std::string::npos)
    Refuse("%s: is neither text nor a pchk, .mat or gzip file", name);
  const Annotations said = ParseAnnotations(name, text);
  if (format.empty())
    format = LooksLikeMatrixMarket(text) ? "matrix-market" : Checked(said.format, name);
  if (format == "mat" || format == "pchk") Refuse("%s: is text, and not a %s file", name, format);
  const NumberTable table(name, text);
  if (table.rows() == 0) Refuse("%s: the file holds no numbers, so it is not a matrix", name);
  if (format.empty()) format = Recognise(table, options);

  RawMatrix raw = ParseTable(format, table, text, options);
  if (raw.q == 0) raw.q = said.q;
  if (said.polynomial != 0) raw.polynomial = said.polynomial;
  raw.punctured.insert(raw.punctured.end(), said.punctured.begin(), said.punctured.end());
  raw.repeated = said.repeated;
  if (!table.prose().empty() && format != "coordinates" && format != "5g") {
    const NumberTable::Prose& first = table.prose().front();
    raw.notes.push_back(
        absl::StrFormat("passed over line %d, %s%s", first.line, Quote(first.text),
                        table.prose().size() > 1 ? ", and other lines of words" : ""));
  }
  return raw;
}

}  // namespace

const std::vector<std::string>& DialectNames() {
  static const std::vector<std::string> kNames = {
      "alist",       "alist-transposed", "nb-alist", "nb-rows", "row-list", "column-list",
      "coordinates", "matrix-market",    "dense",    "qc",      "5g",       "pchk",
      "mat"};
  return kNames;
}

RawMatrix ParseDialect(const std::string& name, std::string_view bytes,
                       const ReadOptions& options) {
  const std::string format = Checked(options.format, "--format");
  if (format == "pchk" || (format.empty() && LooksLikePchk(bytes))) return ParsePchk(name, bytes);
  if (format == "mat" || (format.empty() && LooksLikeMat(bytes)))
    return ParseMat(name, bytes, options);
  return ParseText(name, bytes, format, options);
}

}  // namespace subfloor
