#pragma once

#include <string>
#include <vector>

#include "common/report/drawing/markup.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

// The FER, BER and UBER of the jobs, on shared plots. Empty if they have no rates.
Markup DrawRates(const std::vector<v1::Job>& jobs);

Markup StateBadge(const v1::Job& job);

// All that a job has found so far, with `plots` under its heading.
Markup JobSection(const v1::Job& job, const Markup& plots);

}  // namespace subfloor
