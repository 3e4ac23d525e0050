#pragma once

#include <optional>
#include <span>
#include <vector>

#include "client/command.h"
#include "common/code/code.h"
#include "common/formats/frames/frame_reader.h"

namespace subfloor {

// What `encode` and `decode` have in common. All throw InputError.

enum class BitOrder { kLowestFirst, kHighestFirst };

Flag BitOrderFlag();
// Nothing if frames are written as symbols.
std::optional<BitOrder> BitOrderOf(const Arguments& arguments, const Code& code);

// The symbols as they are written.
std::vector<double> Spelled(std::span<const Symbol> symbols, const Code& code,
                            std::optional<BitOrder> order);

// Refuses a file unless all of its values are whole numbers from 0 to `most`.
void CheckSymbols(const std::string& path, FrameReader& frames, int most);

void PrintNotes(const std::string& path, const FrameReader& frames);

}  // namespace subfloor
