#pragma once

#include <string>
#include <string_view>

#include "common/formats/raw_matrix.h"

namespace subfloor {

// Reads the variable H, or else the only matrix, full or sparse. With a circulant in the options it
// is a table of shifts. The variables that FormatMat writes beside H are read too.
RawMatrix ParseMat(const std::string& name, std::string_view bytes, const ReadOptions& options);

// A sparse H of integer labels, and where they apply q, polynomial, and the columns punctured and
// repeated, counted from 1.
std::string FormatMat(const Code& code);

}  // namespace subfloor
