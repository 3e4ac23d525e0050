#pragma once

#include <string>

#include "common/report/text/table.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// "point 1 of 3 (4 dB): 12 errors in 48,000 frames, 96k frames/s, 4.0s left"
std::string DescribeProgress(const v1::Progress& progress);

// When the job was first submitted, in local time.
std::string FormatSubmitted(const v1::Job& job);

Table WorkersTable(const v1::WorkerList& list);

}  // namespace subfloor
