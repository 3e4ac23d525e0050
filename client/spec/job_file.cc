#include "client/spec/job_file.h"

#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>
#include <charconv>
#include <sstream>
#include <utility>

#include <filesystem>
#include <set>

#include "client/spec/fields.h"
#include "common/channel/device.h"
#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "common/wire/messages/nested.h"

namespace subfloor {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Codes and devices are files of their own, so a real job file is a thousandth of this.
constexpr size_t kMaxJobFileBytes = 1 << 20;
// Far more than any sweep or histogram has, so that only a mistaken range reaches it.
constexpr int kMaxListValues = 16'384;
// A few lines of anchors or ranges can stand for very many values.
constexpr size_t kMaxValues = 500'000;

// sector_bytes, sector-bytes and sectorBytes are one key.
std::string Folded(std::string_view key) {
  std::string folded = Lowercase(Trim(key));
  std::erase_if(folded, [](char c) { return c == '_' || c == '-'; });
  return folded;
}

// A list within a list, as the row of a table.
std::string Joined(const YAML::Node& list) {
  std::string text;
  for (const YAML::Node& item : list) text += (text.empty() ? "" : "/") + item.Scalar();
  return text;
}

// YAML::LoadAll never returns from a stray comma: it finds one empty document after another.
class ProgressCheck final : public YAML::EventHandler {
 public:
  static void Run(const std::string& text) {
    std::istringstream stream(text);
    YAML::Parser parser(stream);
    for (ProgressCheck check; parser.HandleNextDocument(check);) {
    }
  }

 private:
  using Mark = const YAML::Mark&;
  using Text = const std::string&;

  void OnDocumentStart(Mark mark) override {
    if (std::exchange(position_, mark.pos) == mark.pos)
      throw YAML::ParserException(mark, "stray punctuation");
  }
  void OnDocumentEnd() override {}
  void OnNull(Mark, YAML::anchor_t) override {}
  void OnAlias(Mark, YAML::anchor_t) override {}
  void OnScalar(Mark, Text, YAML::anchor_t, Text) override {}
  void OnSequenceStart(Mark, Text, YAML::anchor_t, YAML::EmitterStyle::value) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(Mark, Text, YAML::anchor_t, YAML::EmitterStyle::value) override {}
  void OnMapEnd() override {}

  int position_ = -1;
};

// The UTF-16 unit of an escape such as \ud83d at the start of `text`, or 0.
unsigned EscapedUnit(std::string_view text) {
  unsigned unit = 0;
  if (text.size() < 6 || !text.starts_with("\\u")) return 0;
  return std::from_chars(&text[2], text.data() + 6, unit, 16).ptr == text.data() + 6 ? unit : 0;
}

// JSON writes a character past U+FFFF as two escapes, a surrogate pair, and YAML as one.
std::string JoinSurrogates(std::string_view text) {
  std::string joined;
  for (bool quoted = false; !text.empty();) {
    const unsigned high = quoted ? EscapedUnit(text) : 0;
    const unsigned low = high >> 10 == 0xD800 >> 10 ? EscapedUnit(text.substr(6)) : 0;
    if (low >> 10 == 0xDC00 >> 10) {
      absl::StrAppendFormat(&joined, "\\U%08X", 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF)));
      text.remove_prefix(12);
      continue;
    }
    const std::string_view next = text.substr(0, quoted && text[0] == '\\' ? 2 : 1);
    quoted = next == "\"" ? !quoted : quoted && next != "\n";
    joined += next;
    text.remove_prefix(next.size());
  }
  return joined;
}

// Only a text that yaml-cpp refuses for a surrogate is rewritten, because outside double quotes
// YAML takes the same characters literally.
std::vector<YAML::Node> LoadDocuments(std::string text) {
  try {
    ProgressCheck::Run(text);
  } catch (const YAML::ParserException& error) {
    if (!error.msg.starts_with(YAML::ErrorMsg::INVALID_UNICODE)) throw;
    text = JoinSurrogates(text);
    ProgressCheck::Run(text);
  }
  return YAML::LoadAll(text);
}

// The walk follows the schema, so its depth is bounded whatever the file's anchors do.
class JobFileReader {
 public:
  explicit JobFileReader(const std::string& path) : path_(path) {}

  void ReadMessage(const YAML::Node& node, Message& message) {
    std::set<const FieldDescriptor*> seen;
    for (const auto& pair : node) ReadPair(pair.first, pair.second, message, seen);
  }

  // The decoder's keys may stand alone, and the LLR settings under `channel` as in a job file.
  void ReadDecoderFile(const YAML::Node& node, v1::DecoderFile& file) {
    std::set<const FieldDescriptor*> seen;
    for (const auto& pair : node) {
      const std::string key = Folded(pair.first.Scalar());
      if (key == "channel" && pair.second.IsMap()) {
        for (const auto& inner : pair.second) ReadPair(inner.first, inner.second, file, seen);
      } else if (key == "decoder" || key.starts_with("llr")) {
        ReadPair(pair.first, pair.second, file, seen);
      } else {
        ReadPair(pair.first, pair.second, *file.mutable_decoder(), seen);
      }
    }
  }

 private:
  void ReadPair(const YAML::Node& key, const YAML::Node& value, Message& message,
                std::set<const FieldDescriptor*>& seen) {
    const FieldDescriptor& field = FindField(key, *message.GetDescriptor());
    const std::string place = Place(key) + ": " + field.name();
    if (!seen.insert(&field).second) Refuse("%s: is given twice", place);
    if (const auto* choice = field.real_containing_oneof()) {
      if (const auto* rival = message.GetReflection()->GetOneofFieldDescriptor(message, choice)) {
        Refuse("%s: cannot be given together with %s", place, rival->name());
      }
    }
    ReadValue(value, message, field, place);
    if (field.is_repeated()) CheckSize(message, field, place);
    values_ += 1 + (field.is_repeated() ? message.GetReflection()->FieldSize(message, &field)
                                        : value.Scalar().size() / 10);
    if (values_ > kMaxValues) Refuse("%s: the job has more than %d values", place, kMaxValues);
  }

  std::string Place(const YAML::Node& node) const {
    return absl::StrFormat("%s:%d", path_, node.Mark().line + 1);
  }

  const FieldDescriptor& FindField(const YAML::Node& key, const Descriptor& type) const {
    std::vector<std::string> names;
    for (int i = 0; i < type.field_count(); ++i) {
      if (Folded(type.field(i)->name()) == Folded(key.Scalar())) return *type.field(i);
      names.push_back(type.field(i)->name());
    }
    Refuse("%s: unknown key %s; %s", Place(key), Quote(key.Scalar()), Suggest(key.Scalar(), names));
  }

  static void CheckSize(const Message& message, const FieldDescriptor& field,
                        const std::string& place) {
    if (message.GetReflection()->FieldSize(message, &field) > kMaxListValues)
      Refuse("%s: has more than %d values", place, kMaxListValues);
  }

  void ReadList(const YAML::Node& list, Message& message, const FieldDescriptor& field,
                const std::string& place) {
    for (const YAML::Node& item : list) {
      if (item.IsMap() && field.message_type() != nullptr) {
        ReadMessage(item, *message.GetReflection()->AddMessage(&message, &field));
      } else if (item.IsScalar()) {
        SetField(message, field, item.Scalar(), place);
      } else if (item.IsSequence() && field.type() == FieldDescriptor::TYPE_STRING) {
        SetField(message, field, Joined(item), place);
      } else {
        Refuse("%s: should be a list of %s", place,
               field.message_type() != nullptr ? "keys and values" : "plain values");
      }
      CheckSize(message, field, place);
    }
  }

  void ReadValue(const YAML::Node& value, Message& message, const FieldDescriptor& field,
                 const std::string& place) {
    const bool nested = field.message_type() != nullptr &&
                        field.message_type() != google::protobuf::Duration::descriptor();
    if (value.IsScalar()) {
      if (Printable(Trim(value.Scalar())) != Trim(value.Scalar())) {
        Refuse("%s: %s is not plain text; save the file as UTF-8", place, Quote(value.Scalar()));
      }
      SetField(message, field, value.Scalar(), place);
    } else if (value.IsSequence() && field.is_repeated()) {
      ReadList(value, message, field, place);
    } else if (value.IsSequence() && ListFormOf(field) != nullptr) {
      ReadList(value, message, *ListFormOf(field), place);
    } else if (nested && !value.IsSequence() && !field.is_repeated()) {
      ReadMessage(value, *message.GetReflection()->MutableMessage(&message, &field));
    } else if (value.IsNull()) {
      Refuse("%s: has no value", place);
    } else {
      Refuse("%s: should be %s", place,
             field.is_repeated() ? "a list" : (nested ? "keys and values" : "a single value"));
    }
  }

  const std::string& path_;
  size_t values_ = 0;
};

// `what` is the kind of file, which usually has these `keys`.
YAML::Node OnlyMap(const std::string& path, std::string_view bytes, const char* what,
                   const char* keys) {
  std::vector<YAML::Node> documents;
  try {
    documents = LoadDocuments(DecodeText(bytes));
  } catch (const YAML::DeepRecursion& error) {
    Refuse("%s:%d: is nested too deeply; the limit is %d levels", path, error.mark.line + 1,
           error.depth());
  } catch (const YAML::Exception& error) {
    Refuse("%s:%d: is not valid YAML or JSON: %s", path, error.mark.line + 1, error.msg);
  }
  std::erase_if(documents, [](const YAML::Node& document) { return document.IsNull(); });
  if (documents.size() > 1) {
    Refuse("%s:%d: a second document starts here; a %s file holds one %s", path,
           documents[1].Mark().line + 1, what, what);
  }
  if (documents.empty() || !documents[0].IsMap()) {
    Refuse("%s:1: a %s file holds keys and values, such as %s", path, what, keys);
  }
  return documents[0];
}

void MakeRelativeTo(const std::string& job_file, std::string& path) {
  if (!path.empty()) path = std::filesystem::path(job_file).parent_path() / path;
}

}  // namespace

std::string* OutputOf(v1::JobSpec& spec) {
  if (spec.has_design()) return spec.mutable_design()->mutable_output();
  if (spec.has_design_code()) return spec.mutable_design_code()->mutable_output();
  if (spec.has_compare()) return spec.mutable_compare()->mutable_output();
  if (spec.has_tune()) return spec.mutable_tune()->mutable_output();
  return spec.has_optimize() ? spec.mutable_optimize()->mutable_output() : nullptr;
}

v1::JobSpec ParseJobFile(const std::string& path, std::string_view bytes) {
  v1::JobSpec spec;
  JobFileReader(path).ReadMessage(OnlyMap(path, bytes, "job", "'code:' and 'simulate:'"), spec);
  for (v1::CodeSpec* code : FindAll<v1::CodeSpec>(spec)) {
    if (code->has_file()) MakeRelativeTo(path, *code->mutable_file());
  }
  for (v1::FlashDevice* device : FindAll<v1::FlashDevice>(spec)) {
    std::string file = device->file();
    MakeRelativeTo(path, file);
    if (device->file() != kTlcPreset || std::filesystem::is_regular_file(file))
      device->set_file(file);
  }
  for (v1::DecoderSpec* decoder : FindAll<v1::DecoderSpec>(spec))
    MakeRelativeTo(path, *decoder->mutable_file());
  for (v1::DesignSpec* design : FindAll<v1::DesignSpec>(spec))
    MakeRelativeTo(path, *design->mutable_base_file());
  if (std::string* output = OutputOf(spec)) MakeRelativeTo(path, *output);
  return spec;
}

v1::DecoderFile ReadDecoderFile(const std::string& path) {
  v1::DecoderFile file;
  JobFileReader(path).ReadDecoderFile(
      OnlyMap(path, ReadFile(path, kMaxJobFileBytes), "decoder", "'decoder:' and 'llr_scale:'"),
      file);
  if (!file.decoder().file().empty())
    Refuse("%s: decoder: a decoder file holds the settings themselves, and names no file", path);
  return file;
}

v1::JobSpec ReadJobFile(const std::string& path) {
  return ParseJobFile(path, ReadFile(path, kMaxJobFileBytes));
}

}  // namespace subfloor
