#pragma once

#include <string>

#include "google/protobuf/message.h"

namespace subfloor {

// Proto3 JSON with the schema's own field names and with zero values shown.
std::string ToJson(const google::protobuf::Message& message);

}  // namespace subfloor
