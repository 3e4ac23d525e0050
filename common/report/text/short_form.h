#pragma once

#include <string>

#include "common/report/kinds/summary.h"

namespace subfloor {

// The rates of each point, and the methods that they come from.
Table ShortTable(const LabelledPoints& points);

// A sweep for a terminal: a row for each point, a small plot, the main causes at the lowest rate,
// and a verdict in one line.
std::string FormatShortSweep(const Summary& summary);

// The same for a code before and after, whose summary has leading points.
std::string FormatShortCurves(const Summary& summary);
// The same without the rates and the causes.
std::string FormatPlotAndWarnings(const Summary& summary);

}  // namespace subfloor
