#include "client/spec/fields.h"

#include <climits>

#include "absl/strings/numbers.h"
#include "common/input_error.h"
#include "common/recipes/recipes.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/messages/duration.h"
#include "common/wire/messages/enum_names.h"
#include "subfloor/v1/spec.pb.h"

namespace subfloor {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

bool ParseBool(std::string_view text, const std::string& place) {
  const std::string word = Lowercase(Trim(text));
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  Refuse("%s: %s is not yes or no", place, Quote(text));
}

uint64_t ParseCount(std::string_view text, const std::string& place) {
  uint64_t count = 0;
  if (absl::SimpleAtoi(std::string(text), &count)) return count;
  return ParseInteger(text, place, 0, INT64_MAX);
}

// A rate is often written as a fraction.
double ParseRatio(std::string_view text, const std::string& place) {
  const size_t slash = text.find('/');
  const std::optional<double> over =
      slash == std::string_view::npos ? std::nullopt : ToReal(text.substr(slash + 1));
  return over && *over != 0 ? ParseReal(text.substr(0, slash), place) / *over
                            : ParseReal(text, place);
}

void SetMessage(Message& message, std::string_view text, const std::string& place) {
  if (message.GetDescriptor() == google::protobuf::Duration::descriptor()) {
    message.CopyFrom(DurationOf(ParseDuration(text, place)));
  } else if (auto* code = dynamic_cast<v1::CodeSpec*>(&message)) {
    (IsRecipe(text) ? code->mutable_recipe() : code->mutable_file())->assign(text);
  } else if (auto* device = dynamic_cast<v1::FlashDevice*>(&message)) {
    device->set_file(std::string(text));
  } else if (auto* decoder = dynamic_cast<v1::DecoderSpec*>(&message)) {
    if (text.find('.') == std::string_view::npos)
      Refuse("%s: should hold keys and values or name a decoder file, not %s", place, Quote(text));
    decoder->set_file(std::string(text));
  } else {
    Refuse("%s: should hold keys and values, not %s", place, Quote(text));
  }
}

}  // namespace

const FieldDescriptor* ListFormOf(const FieldDescriptor& field) {
  if (field.type() != FieldDescriptor::TYPE_DOUBLE) return nullptr;
  return field.containing_type()->FindFieldByName(field.name() + "s");
}

void SetField(Message& message, const FieldDescriptor& field, std::string_view text,
              const std::string& place) {
  const google::protobuf::Reflection& fields = *message.GetReflection();
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      if (field.name() == "rate")
        return fields.SetDouble(&message, &field, ParseRatio(text, place));
      if (const FieldDescriptor* list = ListFormOf(field);
          list != nullptr && text.find(',') != std::string_view::npos)
        return SetField(message, *list, text, place);
      if (!field.is_repeated()) return fields.SetDouble(&message, &field, ParseReal(text, place));
      for (const double value : ParseSweep(text, place)) fields.AddDouble(&message, &field, value);
      return;
    case FieldDescriptor::CPPTYPE_INT32:
      if (!field.is_repeated())
        return fields.SetInt32(&message, &field,
                               static_cast<int>(ParseInteger(text, place, 0, INT_MAX)));
      for (const int value : ParseIntegerList(text, place, 0, INT_MAX))
        fields.AddInt32(&message, &field, value);
      return;
    case FieldDescriptor::CPPTYPE_UINT64:
      return fields.SetUInt64(&message, &field, ParseCount(text, place));
    case FieldDescriptor::CPPTYPE_BOOL:
      return fields.SetBool(&message, &field, ParseBool(text, place));
    case FieldDescriptor::CPPTYPE_ENUM:
      return fields.SetEnumValue(&message, &field, ParseEnum(*field.enum_type(), text, place));
    case FieldDescriptor::CPPTYPE_STRING:
      if (!field.is_repeated()) return fields.SetString(&message, &field, std::string(text));
      for (const std::string_view item : Split(text, ",;"))
        fields.AddString(&message, &field, Printable(item));
      return;
    case FieldDescriptor::CPPTYPE_MESSAGE:
      if (field.is_repeated()) Refuse("%s: should be a list of keys and values", place);
      return SetMessage(*fields.MutableMessage(&message, &field), text, place);
    default:
      throw std::logic_error("no parser for the type of " + field.full_name());
  }
}

void ApplyFlags(const Flags& flags, const Arguments& arguments, Message& message) {
  for (const Flag& flag : flags) {
    if (flag.field.empty() || !arguments.Has(flag.name)) continue;
    Message* inner = &message;
    const FieldDescriptor* field = nullptr;
    for (const std::string_view name : Split(flag.field, ".")) {
      if (field != nullptr) inner = inner->GetReflection()->MutableMessage(inner, field);
      field = inner->GetDescriptor()->FindFieldByName(std::string(name));
      if (field == nullptr) throw std::logic_error("the schema has no field " + flag.field);
    }
    if (Trim(arguments.Get(flag.name)).empty()) Refuse("%s: the value is empty", flag.name);
    SetField(*inner, *field, arguments.Get(flag.name), flag.name);
  }
}

Flags Within(const std::string& outer, Flags flags) {
  for (Flag& flag : flags) {
    if (!flag.field.empty()) flag.field = outer + "." + flag.field;
  }
  return flags;
}

}  // namespace subfloor
