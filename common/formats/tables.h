#pragma once

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// Reads a table in the dialect that the options name, or else in the one that it shows. Their
// `variable` picks one of its sections. Throws InputError.
RawMatrix ParseTable(NumberTable table, const ReadOptions& options);

}  // namespace subfloor
