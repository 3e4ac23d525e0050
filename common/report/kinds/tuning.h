#pragma once

#include "common/report/kinds/summary.h"

namespace subfloor {

Summary SummaryOfTuning(const v1::Job& job);

// What --decoder-file reads.
std::string DecoderFileText(v1::DecoderFile file);

}  // namespace subfloor
