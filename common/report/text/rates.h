#pragma once

#include <string>
#include <vector>

#include "common/report/text/table.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

// Three digits and a suffix: "950", "12.5k", "1.20M".
std::string FormatAmount(double amount);

// A ratio to three digits: "0.0512", "23.2", "1270".
std::string FormatFactor(double factor);

// Rounded up, as --work takes it: "35s", "4m".
std::string FormatWork(double seconds);

// "3.4e-02 (2.8e-02 to 4.1e-02)", or "< 3.7e-06" when nothing failed.
std::string FormatRate(double rate, double low, double high);

// "4.5 dB", "wear 7, RBER 2.34e-03" or "RBER 1.00e-02".
std::string FormatPlace(const v1::Point& point);

// As people read it: "diffuse" for what the schema calls not converged.
std::string KindName(v1::ProfileRow::Kind kind);

// "(6, 4, 4, 10, 0)", or "-" for a frame that did not converge.
std::string FormatSizes(const v1::ProfileRow& row);

// "unfinished", "lower bound" or nothing.
std::string StandingOf(const v1::Point& point);

// Whether its `check` is by another method, and so worth showing beside it.
bool HasSecondOpinion(const v1::Point& point);

using LabelledPoints = std::vector<std::pair<std::string, v1::Point>>;

// A row for each point, headed by its label.
Table PointsTable(const LabelledPoints& points);
std::vector<std::string> WarningsOf(const LabelledPoints& points);
// Both of those as text.
std::string FormatPoints(const LabelledPoints& points);

// Empty unless a point has retries.
std::string FormatRetries(const LabelledPoints& points);

std::string FormatPercent(double fraction);
// The commonest classes of a point's failures.
Table ProfileTable(const v1::Point& point);
// The same under `title`. Empty if nothing failed.
std::string FormatProfile(const std::string& title, const v1::Point& point);

// On Flash: the read voltages and the LLRs, as the flags that would fix them.
std::string FormatReads(const std::string& label, const v1::Point& point);

}  // namespace subfloor
