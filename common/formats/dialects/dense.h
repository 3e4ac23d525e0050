#pragma once

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// Every entry, a row a line. A zero is 0, or -1 among exponents.
RawMatrix ParseDense(const NumberTable& table, const ReadOptions& options);

// Every entry, with integer labels, as .npy or .json if the name ends so, and otherwise as text.
std::string FormatDense(const Code& code, std::string_view name);

}  // namespace subfloor
