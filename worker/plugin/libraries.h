#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// Whether a library is part of the C, C++ or Fortran runtime, which differs between the machines of
// a cluster.
bool IsRuntimeLibrary(std::string_view path);

// The paths of the other libraries that the loader would load with this one, as `ldd` gives them.
// None of their code runs. Throws InputError if one is missing.
std::vector<std::string> LinkedLibraries(const std::string& path);

}  // namespace subfloor
