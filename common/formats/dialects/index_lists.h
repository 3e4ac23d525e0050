#pragma once

#include <optional>

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// Binary matrices with a line of indices for each row or each column.

enum class Listing { kRows, kColumns };

// The lines before the lists: 0; 1 for "n m", with or without the largest weights; 2 if those
// follow as in a short alist; or 3 if n, m and the largest weight each have a line.
int CountHeaderLines(const NumberTable& table);

// Of the lists from row `first` on. A 0 is padding if it only ever ends a rising list, or if the
// indices reach the `stated` size.
bool CountsFromZero(const NumberTable& table, int first, int stated);

// What the header's sizes, or else the shape, say that the lines are. Nothing if they do not fit.
std::optional<Listing> ListingOf(const NumberTable& table);

// Whether lists without a header are so few, so long and so disordered.
bool CouldBeShifts(const NumberTable& table);

RawMatrix ParseIndexLists(const NumberTable& table, Listing listing);

}  // namespace subfloor
