#include "common/formats/recognise.h"

#include <algorithm>
#include <bit>

#include "common/formats/dialects/address_table.h"
#include "common/formats/dialects/alist.h"
#include "common/formats/dialects/coordinates.h"
#include "common/formats/dialects/grid.h"
#include "common/formats/dialects/index_lists.h"
#include "common/formats/dialects/labelled_rows.h"
#include "common/formats/dialects/quasi_cyclic.h"
#include "common/formats/dialects/remarks.h"

namespace subfloor {
namespace {

[[noreturn]] void RefuseBoth(const NumberTable& table, const char* one, const char* its_flag,
                             const char* other, const char* other_flag) {
  Refuse("%s: this could be %s, or %s; add %s for the first, or %s for the second", table.name(),
         one, other, its_flag, other_flag);
}

// "n m q" over a dense matrix has the shape of a header over shifts.
std::string UnderThreeSizes(const NumberTable& flat, int third, const ReadOptions& options) {
  const std::span<const int> cells = flat.numbers().subspan(3);
  if (cells.empty()) return "qc";
  const auto [least, most] = std::ranges::minmax(cells);
  const bool over_field = std::has_single_bit(static_cast<unsigned>(third)) &&
                          2 * std::ranges::count(cells, 0) > std::ssize(cells);
  if (options.circulant == 0 && least >= 0 && (most <= 1 || over_field)) {
    RefuseBoth(flat, "a dense matrix under its sizes", "--format dense", "shifts that are mostly 0",
               "--format qc");
  }
  return "qc";
}

std::string UnderSizes(const SizedGrid& sized, const NumberTable& flat,
                       const ReadOptions& options) {
  if (sized.other == 0) {
    return options.circulant == 0 && (options.q > 2 || IsTableOfBits(sized.grid)) ? "dense" : "qc";
  }
  // n, m and the row weight, over rows of that weight.
  if (CountHeaderLines(flat) % 2 == 1 && flat.numbers()[2] == sized.grid.width(0) &&
      options.circulant == 0 && sized.grid.plain() && std::ranges::min(flat.numbers()) >= 0 &&
      ListingOf(flat)) {
    if (!CouldBeShifts(sized.grid)) return "";
    RefuseBoth(flat, "row lists", "--format row-list", "shifts", "--format qc");
  }
  return UnderThreeSizes(flat, sized.other, options);
}

// Those that are cut short, or damaged in some other way.
std::string RecogniseByFirstLines(const NumberTable& table, const ReadOptions& options) {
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

// Only a dense matrix has nothing above its labels, and only pairs have uneven rows.
std::string RecogniseLabelled(const NumberTable& table, const NumberTable& flat, int q) {
  if (HasGapsOrSums(table) && std::ranges::count(table.numbers(), NumberTable::kBlank) > 0)
    return "dense";
  if (!LooksLikeBarePairs(flat, q)) return "dense";
  if (RectangleOf(flat) && std::ranges::max(flat.numbers()) < q) {
    // Only one column of a row of pairs can be 0, and labels seldom are.
    if (std::ranges::count(flat.numbers(), 0) > flat.rows()) return "dense";
    RefuseBoth(table, "a dense matrix", "--format dense", "rows of columns and labels",
               "--format nb-rows");
  }
  return "nb-rows";
}

std::string RecognisePairs(const NumberTable& flat) {
  int rows = 0;
  int columns = 0;
  for (int row = 1; row < flat.rows(); ++row) {
    rows = std::max(rows, flat[row][0]);
    columns = std::max(columns, flat[row][1]);
  }
  // The two checks of a column come from one range, where a row and a column seldom do.
  if (flat.width(1) == 2 && rows > 0.75 * columns && columns > 0.75 * rows) {
    RefuseBoth(flat, "a row and a column on each line", "--format coordinates",
               "the two checks of each column", "--format column-list");
  }
  return "coordinates";
}

}  // namespace

std::string RecogniseHeader(const NumberTable& table, const NumberTable& flat,
                            const ReadOptions& options) {
  if (HasCoordinateKeys(flat)) return "coordinates";
  if (LooksLike5g(flat)) return "5g";
  if (LooksLikeTwoTables(flat, options.q)) return "nb-rows";
  if (LooksLikeAddressTable(flat, options)) return "dvb";
  if (table.around().bare) return "";
  if (HasQcHeader(table) &&
      (options.circulant == 0 || options.circulant == flat[0][2] || flat.width(1) != 3))
    return UnderThreeSizes(flat, flat[0][2], options);
  if (LooksLikeAlist(flat) && std::ranges::max(flat[0]) > 1) return "either alist";
  if (const std::optional<SizedGrid> sized = SizedGridOf(table)) {
    if (std::string dialect = UnderSizes(*sized, flat, options); !dialect.empty()) return dialect;
  }
  if (IsTableOfBits(table)) return "";
  if (options.circulant == 0 && flat.width(0) > 2 && CountHeaderLines(flat) == 1) {
    return ListingOf(flat) == Listing::kColumns ? "column-list" : "row-list";
  }
  if (HasGapsOrSums(table) && !table.around().spaced_sums)
    return LooksLikeLabelledRows(flat) && options.circulant == 0 ? "nb-rows" : "";
  if (options.circulant == 0 && flat.width(0) != flat.width(1) && LooksLikeCoordinates(flat))
    return "coordinates";
  return RecogniseByFirstLines(flat, options);
}

std::string RecogniseBare(const NumberTable& table, const NumberTable& flat,
                          const ReadOptions& options) {
  if (options.circulant != 0) return "qc";
  const bool triples = flat.HasWidth(0, flat.rows(), 3);
  if (IsTableOfBits(table)) return "dense";
  if (options.q > 2 && (table.width(0) > 3 || !table.plain()) && !triples)
    return RecogniseLabelled(table, flat, options.q);
  const bool gaps = HasGapsOrSums(table) && !table.around().spaced_sums;
  const int header = CountHeaderLines(flat);
  const std::optional<Listing> listing = gaps ? std::nullopt : ListingOf(flat);
  if (LooksLikeCoordinates(flat) && !(header > 0 && listing)) return RecognisePairs(flat);
  if (listing && header == 0 && CouldBeShifts(flat)) {
    if (StatedCirculant(table.around().remarks) > 0) return "qc";
    RefuseBoth(table, "a table of shifts", "--circulant with their size", "lists of indices",
               listing == Listing::kRows ? "--format row-list" : "--format column-list");
  }
  if (listing) return listing == Listing::kRows ? "row-list" : "column-list";
  const bool rectangle = RectangleOf(table).has_value();
  if (rectangle && StatedCirculant(table.around().remarks) > 0) return "qc";
  if (header > 0 && !gaps && !flat.HasWidth(0, flat.rows(), 2))
    return header == 2 ? "column-list" : "row-list";
  Refuse("%s: %s", table.name(),
         rectangle ? "this looks like shifts or labels, and does not show which; add --circulant "
                     "for a table of shifts, --q for a dense non-binary matrix, or --format "
                     "row-list, column-list or coordinates"
                   : "these lines of uneven length look like lists of indices, but some indices "
                     "never occur; add --format row-list or column-list if that is so, --n for a "
                     "DVB-S2 address table, or --q for pairs of a column and a label");
}

}  // namespace subfloor
