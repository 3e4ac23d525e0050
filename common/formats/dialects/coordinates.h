#pragma once

#include <string>
#include <string_view>

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// Matrices with a line for each entry.

// Whether the table has libldpc's keys.
bool HasCoordinateKeys(const NumberTable& table);
// Whether it is plainly pairs or triples of a row and a column.
bool LooksLikeCoordinates(const NumberTable& table);
// "row column", or "row column value", after any lines of "key: value".
RawMatrix ParseCoordinates(const NumberTable& table, const ReadOptions& options);

bool LooksLikeMatrixMarket(std::string_view text);
// `table` is that of `text`.
RawMatrix ParseMatrixMarket(const NumberTable& table, std::string_view text,
                            const ReadOptions& options);
std::string FormatMatrixMarket(const Code& code);

}  // namespace subfloor
