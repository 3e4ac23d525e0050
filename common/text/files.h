#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace subfloor {

// All of these throw InputError, naming the path.

// The bytes of a file of at most `max_bytes`.
std::string ReadFile(const std::string& path, size_t max_bytes);

// Text as editors save it (UTF-8 or UTF-16, with or without a byte-order mark, any line ending,
// no-break spaces) turned into UTF-8 with plain spaces and '\n'.
std::string DecodeText(std::string_view bytes);

// The byte-order mark that the text has or lacks, or nothing if it is not UTF-16.
std::string_view Utf16MarkOf(std::string_view bytes);

// Fails now if WriteFile(path) would, so that a long job does not end in a lost result.
void CheckWritable(const std::string& path);

// Replaces the file in one step: a reader sees the old contents or the new, never a part.
void WriteFile(const std::string& path, std::string_view contents);

}  // namespace subfloor
