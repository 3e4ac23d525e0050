#pragma once

#include "common/formats/number_table.h"
#include "common/formats/raw_matrix.h"

namespace subfloor {

// Every entry, a row a line. A zero is 0, or -1 among exponents.
RawMatrix ParseDense(const NumberTable& table, const ReadOptions& options);

}  // namespace subfloor
