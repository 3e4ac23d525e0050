#pragma once

#include <string>

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// Tables of circulant shifts, where -1 or a blank is a zero block, and a block may have several.

// Whether the table starts with "block_columns block_rows Z" and has that shape.
bool HasQcHeader(const NumberTable& table);
// With that header, another or none. After that one, a last line may flag each block column as sent
// or not.
RawMatrix ParseQc(const NumberTable& table, const ReadOptions& options);
// Throws InputError for a code that has labels, or is no array of circulants.
std::string FormatQc(const Code& code);

// A 5G base graph: a row, a column and the shifts of the eight lifting sets on each line.
bool LooksLike5g(const NumberTable& table);
RawMatrix Parse5g(const NumberTable& table, const ReadOptions& options);

}  // namespace subfloor
