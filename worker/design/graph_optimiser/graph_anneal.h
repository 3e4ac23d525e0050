#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "worker/design/graph_optimiser/failure_model.h"

namespace subfloor {

struct GraphSearchPlan {
  // The size of the circulants whose shifts change. With 1, pairs of edges swap their checks.
  int circulant = 1;
  std::vector<int> kept;  // Block columns that stay as they are.
  double seconds = 1;     // About how long it is to take. The clock is never read.
  uint64_t seed = 1;
  // Whether to begin so hot that the present blocks are forgotten.
  bool afresh = true;
  KnownRates known;
  // Single sets that failed. A search that is not afresh first tries to break just those.
  std::vector<Cause> found;
  bool base = false;  // Whether a search afresh moves circulants to other block rows too.
};

struct AnnealedGraph {
  // The best that has the rank of the original, which it is if nothing was better.
  Code code;
  bool rank_in_the_way = false;  // Better graphs were found, and all had another rank.
  FailureModel::Prediction before;
  FailureModel::Prediction after;
  std::vector<SearchRange> ranges;  // The sets that were weighed one by one.
  KnownRates known;                 // Over the FER of the original.
};

// Moves the blocks of a code's graph for the least FER that a FailureModel predicts. It keeps the
// degrees, the puncturing and the rank, adds no 4-cycle, and lets the shifts of a coupled chain
// repeat along it. Returns nothing if `stop` cut it short.
std::optional<AnnealedGraph> AnnealGraph(const Code& code, const std::vector<Cause>& causes,
                                         const GraphSearchPlan& plan,
                                         const std::stop_token& stop = {});

// The cycles of length `girth`, which is 6 or 8, each counted once with all its turns in the
// circulants. Far more if there is a shorter one. The blocks are in order of column.
double CountShortestCycles(const CirculantArray& array, int girth,
                           const std::stop_token& stop = {});

// The same search against those cycles alone, whatever becomes of the rank.
CirculantArray AnnealShortestCycles(const CirculantArray& array, int girth,
                                    const GraphSearchPlan& plan, const std::stop_token& stop = {});

}  // namespace subfloor
