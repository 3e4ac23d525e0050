#pragma once

#include <span>

namespace subfloor {

// The most work that any one point may take, if those that want less leave the rest to the others.
// Any want may be infinite. If there is enough for all, each may also take what is left over.
double FairWork(double work, std::span<const double> wanted);

// The same for one of the points, which wants `own`, if what counts is the ratio of their rates.
// When there is too little for all, that is narrowest with work by the root of what each wants.
double WorkForRatio(double work, std::span<const double> wanted, double own);

}  // namespace subfloor
