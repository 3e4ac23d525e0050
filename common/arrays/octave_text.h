#pragma once

#include <string>
#include <string_view>

#include "common/arrays/mat_file.h"

namespace subfloor {

// What Octave's `save` writes by default. `text` comes from DecodeText.
bool LooksLikeOctaveText(std::string_view text);

// Throws InputError.
MatVariables ParseOctaveText(const std::string& name, std::string_view text);

}  // namespace subfloor
