#include "common/report/text/job_file_text.h"

#include <yaml-cpp/yaml.h>

#include "common/wire/messages/duration.h"
#include "common/wire/messages/field_text.h"

namespace subfloor {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

void EmitOrigin(const v1::CodeSpec& code, YAML::Emitter& out) {
  out << YAML::BeginMap;
  for (const std::string& pair : code.origin()) {
    const size_t equals = pair.find('=');
    out << YAML::Key << pair.substr(0, equals) << YAML::Value << pair.substr(equals + 1);
  }
  out << YAML::EndMap;
}

void Emit(const Message& message, YAML::Emitter& out) {
  if (const auto* code = dynamic_cast<const v1::CodeSpec*>(&message);
      code != nullptr && !code->origin().empty())
    return EmitOrigin(*code, out);
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<const FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  out << YAML::BeginMap;
  for (const FieldDescriptor* field : fields) {
    const bool nested = field->message_type() != nullptr &&
                        field->message_type() != google::protobuf::Duration::descriptor();
    out << YAML::Key << field->name() << YAML::Value;
    if (field->is_repeated()) out << (nested ? YAML::Block : YAML::Flow) << YAML::BeginSeq;
    for (int i = 0; i < (field->is_repeated() ? reflection.FieldSize(message, field) : 1); ++i) {
      if (nested) {
        Emit(field->is_repeated() ? reflection.GetRepeatedMessage(message, field, i)
                                  : reflection.GetMessage(message, field),
             out);
      } else {
        out << FieldText(message, *field, i);
      }
    }
    if (field->is_repeated()) out << YAML::EndSeq;
  }
  out << YAML::EndMap;
}

}  // namespace

std::string JobFileText(const google::protobuf::Message& spec) {
  YAML::Emitter out;
  Emit(spec, out);
  return std::string(out.c_str()) + "\n";
}

std::string JobFileLine(const google::protobuf::Message& spec) {
  YAML::Emitter out;
  Emit(spec, out << YAML::Flow);
  return out.c_str();
}

}  // namespace subfloor
