#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/formats/dialects/raw_matrix.h"

namespace subfloor {

// The names that ReadOptions::format takes.
const std::vector<std::string>& DialectNames();

// Reads a file in the dialect that the options name, or else in the one that its content shows.
// Throws InputError, which names the flag to add where the content could be several things.
RawMatrix ParseDialect(const std::string& name, std::string_view bytes, ReadOptions options);

}  // namespace subfloor
