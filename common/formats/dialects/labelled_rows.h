#pragma once

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// Non-binary files that start with "n m q", the column weights and the row weights. Then come rows
// of "column label" pairs from 1, perhaps after columns in the same form; or else rows of columns
// from 0, and after them rows of labels.
bool LooksLikeLabelledRows(const NumberTable& table);
// The pairs alone, with no header.
bool LooksLikeBarePairs(const NumberTable& table, int q);
// A table of columns and, set apart from it, one of labels, with no header.
bool LooksLikeTwoTables(const NumberTable& table, int q);
RawMatrix ParseLabelledRows(const NumberTable& table, const ReadOptions& options);

}  // namespace subfloor
