#pragma once

#include <span>

namespace subfloor {

// The most work that any one point may take, if those that want less leave the rest to the others.
// Any want may be infinite. If there is enough for all, each may also take what is left over.
double FairWork(double work, std::span<const double> wanted);

}  // namespace subfloor
