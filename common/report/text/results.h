#pragma once

#include <string>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

// The result message of the job's kind.
const google::protobuf::Message& ResultOf(const v1::Job& job);

// A job's settings and its result so far, for a terminal. A sweep has a short form, unless
// `verbose`.
std::string FormatResult(const v1::Job& job, bool verbose);

}  // namespace subfloor
