// What a worker and the process of a plug-in say to one another, over one socket:
//
//     worker:  PluginPath
//     process: PluginGreeting
//     worker:  columns, checks and edges as int32, then the row starts and the columns
//     process: PluginReady
//
// and then again and again:
//
//     worker:  PluginBatch, and the LLRs of its frames
//     process: for each frame, its iterations as int32, the decisions, and any beliefs
#pragma once

#include <array>
#include <cstdint>

namespace subfloor {

// The argument that makes the program run a plug-in, and the files that it then starts with.
inline constexpr const char* kPluginHostArgument = "plugin-host";
inline constexpr int kPluginSocket = 3;
inline constexpr int kPluginFile = 4;

// Where to load it from. Empty for the file that the process starts with.
using PluginPath = std::array<char, 4096>;

struct PluginGreeting {
  uint32_t flags = 0;
  std::array<char, 508> fault{};  // Empty if the plug-in was loaded.
};

struct PluginReady {
  int32_t taken = 0;  // 1 if the plug-in took the matrix.
  // The paths of the libraries that have been loaded since the plug-in was, one on each line.
  std::array<char, 4092> libraries{};
};

struct PluginBatch {
  int32_t frames = 0;
  int32_t max_iterations = 0;
  int32_t wants_beliefs = 0;
};

// The whole life of that process. Returns its exit status.
int HostPlugin();

}  // namespace subfloor
