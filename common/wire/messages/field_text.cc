#include "common/wire/messages/field_text.h"

#include <google/protobuf/text_format.h>

#include "common/text/numbers.h"
#include "common/wire/messages/duration.h"
#include "common/wire/messages/enum_names.h"

namespace subfloor {

std::string FieldText(const google::protobuf::Message& message,
                      const google::protobuf::FieldDescriptor& field, int index) {
  using google::protobuf::FieldDescriptor;
  const google::protobuf::Reflection& fields = *message.GetReflection();
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_STRING:
      return field.is_repeated() ? fields.GetRepeatedString(message, &field, index)
                                 : fields.GetString(message, &field);
    case FieldDescriptor::CPPTYPE_ENUM:
      return EnumName(*field.enum_type(), fields.GetEnumValue(message, &field));
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return FormatExactly(SecondsOf(dynamic_cast<const google::protobuf::Duration&>(
                 fields.GetMessage(message, &field)))) +
             "s";
    default:
      std::string text;
      google::protobuf::TextFormat::PrintFieldValueToString(
          message, &field, field.is_repeated() ? index : -1, &text);
      return text;
  }
}

}  // namespace subfloor
