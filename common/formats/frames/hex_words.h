#pragma once

#include <span>
#include <string>

#include "common/formats/frames/frame_table.h"

namespace subfloor {

// The files that Verilog's $readmemh reads: a word on each line, in two's complement.

// Whether the path ends in .hex or .mem, with or without .gz.
bool IsHexPath(const std::string& path);

void AppendHexWords(std::span<const double> values, int bits, std::string& text);

// One list of all the words. With `bits` they are signed, and have that many. It takes comments,
// underscores, and addresses that only count the words. Throws InputError.
FrameTable ReadHexWords(InputStream& input, int bits);

}  // namespace subfloor
