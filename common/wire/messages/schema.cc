#include "common/wire/messages/schema.h"

#include <absl/strings/str_join.h>
#include <algorithm>
#include <climits>
#include <functional>
#include <memory>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/first_schema.h"
#include "subfloor/v1/code.pb.h"
#include "subfloor/v1/task.pb.h"

namespace subfloor {
namespace {

namespace pb = google::protobuf;

using SchemaNumbers = std::map<std::string, std::set<int>>;
using KnowsNumber = std::function<bool(const std::string& type, int number)>;

// Twenty times the text of release 0.1.0, and still little for a coordinator to keep.
constexpr size_t kMaxSchemaBytes = 64 << 10;

void CollectNumbers(const pb::Descriptor& type, SchemaNumbers& numbers) {
  if (!numbers.try_emplace(type.full_name()).second) return;
  for (int i = 0; i < type.field_count(); ++i) {
    const pb::FieldDescriptor& field = *type.field(i);
    numbers[type.full_name()].insert(field.number());
    if (field.message_type() != nullptr) CollectNumbers(*field.message_type(), numbers);
    const pb::EnumDescriptor* choices = field.enum_type();
    for (int j = 0; choices != nullptr && j < choices->value_count(); ++j)
      numbers[choices->full_name()].insert(choices->value(j)->number());
  }
}

// Code, and the blobs of the files that define tasks.
std::vector<const pb::Descriptor*> BlobTypes() {
  std::vector<const pb::Descriptor*> types = {v1::Code::descriptor()};
  std::vector<const pb::FileDescriptor*> files = {v1::TaskSpec::descriptor()->file()};
  for (size_t next = 0; next < files.size(); ++next) {
    const pb::FileDescriptor& file = *files[next];
    for (int i = 0; i < file.message_type_count(); ++i) {
      if (file.message_type(i)->name().ends_with("Blob")) types.push_back(file.message_type(i));
    }
    for (int i = 0; i < file.dependency_count(); ++i) {
      if (std::ranges::count(files, file.dependency(i)) == 0) files.push_back(file.dependency(i));
    }
  }
  return types;
}

std::string FindStranger(const pb::Message& message, const KnowsNumber& knows) {
  const pb::Reflection& reflection = *message.GetReflection();
  const std::string& type = message.GetDescriptor()->full_name();
  // The parser also puts a case of a oneof here if it does not know it.
  if (const pb::UnknownFieldSet& unknown = reflection.GetUnknownFields(message); !unknown.empty())
    return absl::StrFormat("field %d of %s", unknown.field(0).number(), type);
  std::vector<const pb::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const pb::FieldDescriptor* field : fields) {
    if (!knows(type, field->number())) return field->full_name();
    const pb::EnumDescriptor* choices = field->enum_type();
    if (choices == nullptr && field->message_type() == nullptr) continue;
    const bool list = field->is_repeated();
    for (int i = 0; i < (list ? reflection.FieldSize(message, field) : 1); ++i) {
      if (choices == nullptr) {
        std::string found = FindStranger(list ? reflection.GetRepeatedMessage(message, field, i)
                                              : reflection.GetMessage(message, field),
                                         knows);
        if (!found.empty()) return found;
        continue;
      }
      const int number = list ? reflection.GetRepeatedEnumValue(message, field, i)
                              : reflection.GetEnumValue(message, field);
      const pb::EnumValueDescriptor* value = choices->FindValueByNumber(number);
      if (value == nullptr || !knows(choices->full_name(), number)) {
        return absl::StrFormat("the value %s of %s",
                               value != nullptr ? value->name() : std::to_string(number),
                               field->full_name());
      }
    }
  }
  return "";
}

}  // namespace

std::string FindUnknown(const pb::Message& message) {
  return FindStranger(message, [](const std::string& /*type*/, int /*number*/) { return true; });
}

void CheckKnown(const pb::Message& message, const std::string& what) {
  const std::string unknown = FindUnknown(message);
  if (unknown.empty()) return;
  throw std::runtime_error(absl::StrFormat(
      "%s has %s, which this Subfloor does not know; it needs a later release", what, unknown));
}

const std::string& Schema::OwnText() {
  static const std::string kText = [] {
    SchemaNumbers numbers;
    CollectNumbers(*v1::TaskSpec::descriptor(), numbers);
    for (const pb::Descriptor* type : BlobTypes()) CollectNumbers(*type, numbers);
    std::string text;
    for (const auto& [type, known] : numbers) text += type + " " + absl::StrJoin(known, " ") + "\n";
    return text;
  }();
  return kText;
}

Schema::Schema(std::string_view text) : hash_(HashOf(text)) {
  if (text.size() > kMaxSchemaBytes) Refuse("schema: is longer than %d bytes", kMaxSchemaBytes);
  for (const std::string_view line : Split(text.empty() ? kFirstSchema : text, "\n")) {
    const std::vector<std::string_view> words = Split(Trim(line), " ");
    for (size_t i = 1; i < words.size(); ++i) {
      numbers_[std::string(words[0])].insert(
          static_cast<int>(ParseInteger(words[i], "schema: " + Quote(words[0]), INT_MIN, INT_MAX)));
    }
  }
  for (const pb::Descriptor* type : BlobTypes()) {
    if (!Covers(*type)) partly_known_blobs_.push_back(type);
  }
  complete_ = complete_for_blobs() && Covers(*v1::TaskSpec::descriptor());
}

std::string Schema::FindMissing(const pb::Message& message) const {
  return FindStranger(message,
                      [&](const std::string& type, int number) { return Knows(type, number); });
}

// A blob does not say what it is, so it counts as each message that it can be read as.
std::string Schema::FindMissingInBlob(const std::string& bytes) const {
  for (const pb::Descriptor* type : partly_known_blobs_) {
    const std::unique_ptr<pb::Message> blob(
        pb::MessageFactory::generated_factory()->GetPrototype(type)->New());
    if (!blob->ParseFromString(bytes) || !FindUnknown(*blob).empty()) continue;
    if (std::string missing = FindMissing(*blob); !missing.empty()) return missing;
  }
  return "";
}

bool Schema::Covers(const pb::Descriptor& type) const {
  SchemaNumbers needed;
  CollectNumbers(type, needed);
  for (const auto& [name, numbers] : needed) {
    for (const int number : numbers) {
      if (!Knows(name, number)) return false;
    }
  }
  return true;
}

bool Schema::Knows(const std::string& type, int number) const {
  const auto known = numbers_.find(type);
  return known != numbers_.end() && known->second.contains(number);
}

}  // namespace subfloor
