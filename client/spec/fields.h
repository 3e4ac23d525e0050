#pragma once

#include <string>
#include <string_view>

#include "client/command.h"
#include "google/protobuf/message.h"

namespace subfloor {

// Sets a field from text as people write it: 1e9 for a count, 10m for a time, 4:0.25:5 for a list
// of numbers, min-sum for an enum, a recipe or a path for a code. A list is appended to. Throws
// InputError, starting with `place`.
void SetField(google::protobuf::Message& message, const google::protobuf::FieldDescriptor& field,
              std::string_view text, const std::string& place);

// Sets the fields of the flags that were given.
void ApplyFlags(const Flags& flags, const Arguments& arguments, google::protobuf::Message& message);

// `flags`, with their fields moved inside the field `outer`.
Flags Within(const std::string& outer, Flags flags);

// The field that takes a list in place of this one's single number, as `scales` does, or null.
const google::protobuf::FieldDescriptor* ListFormOf(const google::protobuf::FieldDescriptor& field);

}  // namespace subfloor
