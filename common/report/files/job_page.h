#pragma once

#include <string>
#include <vector>

#include "common/report/drawing/markup.h"
#include "common/report/files/curves.h"

namespace subfloor {

// The FER, BER and UBER of the curves, on shared plots.
Markup DrawRates(const std::vector<Curve>& curves);

// Empty for no text.
Markup Paragraph(const std::string& text, const char* style = "");

// A running job that no worker is working on is shown as waiting.
std::string StateName(const v1::Job& job);
Markup StateBadge(const v1::Job& job);

// All that a job has found so far, with `lead` after its conclusion.
Markup JobSection(const v1::Job& job, const Markup& lead);

}  // namespace subfloor
