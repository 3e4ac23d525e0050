#pragma once

#include <string>

#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// A job file with every setting of a stored spec, and its codes named as they were first given. It
// also takes a part of a spec.
std::string JobFileText(const google::protobuf::Message& spec);

// The same in one line.
std::string JobFileLine(const google::protobuf::Message& spec);

}  // namespace subfloor
