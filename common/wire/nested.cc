#include "common/wire/nested.h"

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

}  // namespace subfloor
