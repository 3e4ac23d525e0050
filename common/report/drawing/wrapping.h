#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// SVG does not break lines itself. These are at most about `ems` wide in any usual font, and hold
// all of the text. They end at spaces where they can, and otherwise between characters.
std::vector<std::string> WrapText(std::string_view text, double ems);

}  // namespace subfloor
