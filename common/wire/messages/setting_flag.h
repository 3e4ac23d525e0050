#pragma once

#include <string_view>

namespace subfloor {

// A field of a spec, and the flag that sets it on the command line.
struct SettingFlag {
  std::string_view name;   // "--reads"
  std::string_view value;  // What it takes, for the help.
  std::string_view help;
  std::string_view field;  // Its path within the spec, such as "recording.target".
};

}  // namespace subfloor
