#pragma once

#include <string>
#include <vector>

#include "common/formats/dialects/raw_matrix.h"

namespace subfloor {

// Of the matrices of a file: the one that the options give by name or by number from 1, or the only
// one, or H. Throws InputError.
size_t ChooseMatrix(const std::string& file, const std::vector<std::string>& names,
                    const ReadOptions& options);

}  // namespace subfloor
