#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/formats/dialects/raw_matrix.h"

namespace subfloor {

// Compressed rows or columns: a list of indices, a list of where each row or column starts in it,
// and maybe a list of labels. `remarks` may state the sizes. Returns nothing unless the named lists
// have such a pair. Throws InputError.
std::optional<RawMatrix> ParseCompressed(const std::string& name,
                                         const std::map<std::string, std::vector<int>>& lists,
                                         std::string_view remarks, const ReadOptions& options);

}  // namespace subfloor
