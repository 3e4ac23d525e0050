#pragma once

#include "common/formats/number_table.h"
#include "common/formats/raw_matrix.h"

namespace subfloor {

// Reads a table in the dialect that the options name, or else in the one that it shows. Their
// `variable` picks one of its sections. Throws InputError.
RawMatrix ParseTable(NumberTable table, const ReadOptions& options);

}  // namespace subfloor
