#pragma once

#include <span>
#include <vector>

#include "common/channel/flash.h"

namespace subfloor {

// The cell as one of its pages sees it. Page 0 is the first of a level's bits as they are written.
FlashCell PageOf(FlashCell cell, int page);

// The page with the highest raw bit error rate.
int WorstPage(const FlashCell& cell);

// `reads` voltages at each threshold of a page. One makes the fewest bit errors, and more give the
// most mutual information.
std::vector<double> PageThresholds(const FlashCell& page, int reads);

// The channel of a first read and its retries, each with its rising voltages. A read of a page
// gives only a bit, and not which threshold the cell lies at. So the bins at all of those are the
// same ones, in rising voltage at the first.
CellChannel ReadInStages(const FlashCell& cell, bool is_page,
                         std::span<const std::vector<double>> stages);

}  // namespace subfloor
