#include "common/wire/messages/enum_names.h"

#include <algorithm>

#include "common/input_error.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

std::string Plain(std::string_view name) {
  std::string plain = Lowercase(Trim(name));
  std::replace(plain.begin(), plain.end(), '_', '-');
  return plain;
}

}  // namespace

std::vector<std::string> EnumChoices(const google::protobuf::EnumDescriptor& type) {
  std::vector<std::string> names;
  for (int i = 1; i < type.value_count(); ++i) names.push_back(Plain(type.value(i)->name()));
  return names;
}

int ParseEnum(const google::protobuf::EnumDescriptor& type, std::string_view text,
              std::string_view place) {
  for (int i = 0; i < type.value_count(); ++i) {
    if (Plain(type.value(i)->name()) == Plain(text)) return type.value(i)->number();
  }
  Refuse("%s: unknown value %s; %s", place, Quote(text), Suggest(text, EnumChoices(type)));
}

std::string EnumName(const google::protobuf::EnumDescriptor& type, int number) {
  const google::protobuf::EnumValueDescriptor* value = type.FindValueByNumber(number);
  return value == nullptr ? std::to_string(number) : Plain(value->name());
}

}  // namespace subfloor
