#pragma once

#include <climits>
#include <optional>
#include <vector>

#include "common/field/matrix.h"
#include "common/sets/subgraph.h"

// Weight consistency matrices (WCMs), after Hareedy, Lanka, Guo and Dolecek. A WCM of a set is the
// set's matrix without its degree-1 rows and without one maximal group of degree-2 rows that may
// be unsatisfied together. It is unbroken while it has a null vector without zeros, and the set is
// removed when all its WCMs are broken.

namespace subfloor {

// The objects that a set must no longer be. With g = floor((degree - 1) / 2) for a variable:
enum class WcmVariant {
  kGast,        // Up to g unsatisfied checks a variable.
  kElementary,  // The same, but only checks of degree 1 are unsatisfied.
  kBalanced,    // As kGast, with at most half the sum of g unsatisfied in all.
  kOst,         // Up to floor(degree / 2) unsatisfied checks a variable.
};

// The degree-2 rows that a WCM leaves out, ascending.
using Wcm = std::vector<int>;

// Sets with more WCMs than this are too large to work on.
inline constexpr size_t kMaxWcms = 50'000;

// Empty if no labels could make the set an object of this variant; nothing if there are too many.
// With `most_rows`, only the objects count that have no more unsatisfied checks of degree 2.
std::optional<std::vector<Wcm>> ExtractWcms(const Subgraph& set, WcmVariant variant,
                                            int most_rows = INT_MAX);

// The number of groups of degree-2 rows that may be unsatisfied together, maximal or not.
size_t CountCandidateMatrices(const Subgraph& set, WcmVariant variant);

bool IsUnbroken(const Code& code, const Subgraph& set, const Wcm& wcm);

}  // namespace subfloor
