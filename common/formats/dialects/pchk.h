#pragma once

#include <string>
#include <string_view>

#include "common/formats/dialects/raw_matrix.h"

namespace subfloor {

// The binary files of Radford Neal's LDPC tools.
bool LooksLikePchk(std::string_view bytes);
RawMatrix ParsePchk(const std::string& name, std::string_view bytes);

}  // namespace subfloor
