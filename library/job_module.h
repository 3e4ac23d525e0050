#pragma once

#include <string>

#include "subfloor/subfloor.h"

namespace subfloor {

// Jobs need gRPC, Protobuf and RocksDB. They are in a module of their own, which RunJob loads, so a
// program that runs none is not slowed by those libraries, and may link its own copy of the schema.
using JobRunner = void(const std::string& text, const JobOptions& options, std::string& json);

inline constexpr const char* kJobModule = "libsubfloor-jobs.so";
inline constexpr const char* kJobRunner = "SubfloorRunJob";

}  // namespace subfloor
