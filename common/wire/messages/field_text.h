#pragma once

#include <google/protobuf/message.h>
#include <string>

namespace subfloor {

// A plain value or a duration as a job file would have it, to full precision. `index` picks from a
// list, and is 0 otherwise.
std::string FieldText(const google::protobuf::Message& message,
                      const google::protobuf::FieldDescriptor& field, int index);

}  // namespace subfloor
