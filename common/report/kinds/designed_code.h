#pragma once

#include <string>

#include "common/report/kinds/summary.h"

namespace subfloor {

std::string FormatEncoding(const v1::Encoding& encoding);

Summary SummaryOfDesignedCode(const v1::Job& job);

}  // namespace subfloor
