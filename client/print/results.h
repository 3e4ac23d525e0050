#pragma once

#include <string>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

// "simulate", "optimize" and so on.
std::string KindOf(const v1::Job& job);

// The name of its code, or what it has in place of one.
std::string SubjectOf(const v1::Job& job);

// The result message of the job's kind.
const google::protobuf::Message& ResultOf(const v1::Job& job);

// A job's settings and its result so far, for people.
std::string FormatResult(const v1::Job& job);

}  // namespace subfloor
