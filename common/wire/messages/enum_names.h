#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "google/protobuf/descriptor.h"
#include "google/protobuf/generated_enum_reflection.h"

namespace subfloor {

// People write the schema's MIN_SUM as min-sum, in any letter case.

// The names of all values but the unspecified one.
std::vector<std::string> EnumChoices(const google::protobuf::EnumDescriptor& type);

// Throws InputError, starting with `place`, if `text` names no value.
int ParseEnum(const google::protobuf::EnumDescriptor& type, std::string_view text,
              std::string_view place);

std::string EnumName(const google::protobuf::EnumDescriptor& type, int number);

template <typename Enum>
std::string EnumName(Enum value) {
  return EnumName(*google::protobuf::GetEnumDescriptor<Enum>(), value);
}

}  // namespace subfloor
