#pragma once

#include <map>
#include <string>
#include <string_view>

namespace subfloor {

inline constexpr size_t kMaxUnpackedBytes = size_t{256} << 20;

// The bytes of each member, by name.
using ZipMembers = std::map<std::string, std::string>;

bool LooksLikeZip(std::string_view bytes);

// Throws InputError, before it unpacks anything if the members would pass `most_bytes` together.
ZipMembers Unzip(const std::string& name, std::string_view bytes,
                 size_t most_bytes = kMaxUnpackedBytes);

}  // namespace subfloor
