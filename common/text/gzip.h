#pragma once

#include <string>
#include <string_view>

namespace subfloor {

bool IsGzip(std::string_view bytes);

// Throws InputError if the data is damaged, or would come to more than `max_bytes`.
std::string Gunzip(const std::string& name, std::string_view bytes, size_t max_bytes);

std::string Gzip(std::string_view bytes);

}  // namespace subfloor
