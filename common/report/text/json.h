#pragma once

#include <string>

#include "google/protobuf/message.h"

namespace subfloor {

// Proto3 JSON with the schema's own field names, with zero values shown and maps in order of key.
std::string ToJson(const google::protobuf::Message& message);

}  // namespace subfloor
