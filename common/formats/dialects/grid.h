#pragma once

#include <optional>

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// Tables in which a cell's place has a meaning: dense matrices and shifts.

// Whether a blank cell lies between two others, or a cell is a sum.
bool HasGapsOrSums(const NumberTable& table);

// The rows from `first` on, without blank margins, if they then have one width.
std::optional<NumberTable> RectangleOf(const NumberTable& table, int first = 0);

// Without the headings that the options name, or else those that cannot be anything else.
NumberTable WithoutHeadings(NumberTable table, const ReadOptions& options);

// Whether it has only 0, 1 and blanks, beside a first row or column that counts.
bool IsTableOfBits(const NumberTable& table);

// A rectangle under one to three lines that give its shape, and maybe one number more.
struct SizedGrid {
  NumberTable grid;
  int other = 0;  // That number.
};
std::optional<SizedGrid> SizedGridOf(const NumberTable& table);

// The rectangle of a table that states no sizes. Throws InputError if there is none, or if its
// first row or column could as well be headings.
NumberTable GridOf(const NumberTable& table, const ReadOptions& options);

// Throws InputError if `zero` and blanks both occur, since a blank is then a missing value.
void CheckBlanks(const NumberTable& grid, int zero);

}  // namespace subfloor
