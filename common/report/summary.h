#pragma once

#include <string>

#include "common/report/rates.h"
#include "common/report/table.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

// The parts of a job's result that the terminal and the pages share.

// "simulate", "optimize" and so on.
std::string KindOf(const v1::Job& job);
// The name of its code, or what it has in place of one.
std::string SubjectOf(const v1::Job& job);
// The channel and the decoder in a line. Empty for a job without them.
std::string SettingOf(const v1::Job& job);

// The points so far: by their place in a sweep, as before and after, or by candidate.
LabelledPoints PointsOf(const v1::Job& job);
// What the job's estimates cover, in lines. Empty if it has none.
std::string CoverageOf(const v1::Job& job);

Table RoundsTable(const v1::OptimizeResult& result);
Table RankingTable(const v1::CompareResult& result);
std::string FormatGain(const v1::OptimizeResult& result);

}  // namespace subfloor
