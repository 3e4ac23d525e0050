#include "common/wire/messages/nested.h"

namespace subfloor {

void VisitMessages(google::protobuf::Message& message,
                   const std::function<void(google::protobuf::Message&)>& visit) {
  visit(message);
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const google::protobuf::FieldDescriptor* field : fields) {
    if (field->message_type() == nullptr) continue;
    if (!field->is_repeated()) VisitMessages(*reflection.MutableMessage(&message, field), visit);
    for (int i = 0; field->is_repeated() && i < reflection.FieldSize(message, field); ++i) {
      VisitMessages(*reflection.MutableRepeatedMessage(&message, field, i), visit);
    }
  }
}

std::vector<std::string> FindStrings(google::protobuf::Message& message) {
  std::vector<std::string> found;
  VisitMessages(message, [&](const google::protobuf::Message& inner) {
    const google::protobuf::Reflection& reflection = *inner.GetReflection();
    std::vector<const google::protobuf::FieldDescriptor*> fields;
    reflection.ListFields(inner, &fields);
    for (const google::protobuf::FieldDescriptor* field : fields) {
      if (field->type() != google::protobuf::FieldDescriptor::TYPE_STRING) continue;
      if (!field->is_repeated()) found.push_back(reflection.GetString(inner, field));
      for (int i = 0; field->is_repeated() && i < reflection.FieldSize(inner, field); ++i)
        found.push_back(reflection.GetRepeatedString(inner, field, i));
    }
  });
  return found;
}

}  // namespace subfloor
