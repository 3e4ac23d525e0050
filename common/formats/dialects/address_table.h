#pragma once

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// DVB-S2's tables: the checks of the first bit in each group of 360, a line for each group.

// Whether the options or the file give n, and the file has the lines for its k.
bool LooksLikeAddressTable(const NumberTable& table, const ReadOptions& options);
RawMatrix ParseAddressTable(const NumberTable& table, const ReadOptions& options);

}  // namespace subfloor
