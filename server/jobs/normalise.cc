#include "server/jobs/normalise.h"

#include "common/text/words.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/nested.h"
#include "common/wire/messages/stable_bytes.h"
#include "server/jobs/spec_checks.h"

namespace subfloor {
namespace {

// A spec is stored with its job, and sent with every update of it.
constexpr size_t kMaxSpecBytes = 4 << 20;

// A later client may send a setting that this version does not know. It must not be ignored.
void RefuseUnknown(const google::protobuf::Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  if (!reflection.GetUnknownFields(message).empty()) {
    Refuse("%s has field %d, which this coordinator does not know; it needs a later release",
           message.GetTypeName(), reflection.GetUnknownFields(message).field(0).number());
  }
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const google::protobuf::FieldDescriptor* field : fields) {
    if (field->enum_type() == nullptr) continue;
    const int number = reflection.GetEnumValue(message, field);
    if (field->enum_type()->FindValueByNumber(number) == nullptr) {
      Refuse("%s: this coordinator does not know the value %d", field->full_name(), number);
    }
  }
}

}  // namespace

void NormaliseSpec(v1::JobSpec& spec, const CodeByHash& codes) {
  if (spec.ByteSizeLong() > kMaxSpecBytes)
    Refuse("the job's settings are larger than the limit of %d MiB", kMaxSpecBytes >> 20);
  VisitMessages(spec, RefuseUnknown);
  if (spec.name().size() > kMaxNameBytes) Refuse("name: is longer than %d bytes", kMaxNameBytes);
  for (v1::CodeSpec* code : FindAll<v1::CodeSpec>(spec))
    code->set_name(Printable(code->name().substr(0, kMaxNameBytes)));
  if (!spec.has_seed()) spec.set_seed(1);
  if (spec.has_priority() && (spec.priority() < 1 || spec.priority() > 100))
    Refuse("priority: %d is not in 1 to 100", spec.priority());

  const JobKind kind = JobKindOf(spec);
  if (kind.takes_code == true && !spec.has_code()) Refuse("the job has no code");
  if (kind.takes_code == false && spec.has_code())
    Refuse("code: a design makes its own, and a comparison has one for each candidate");
  if (spec.revision() < 0 || spec.revision() > kind.revision) {
    Refuse("revision: %d is not in 0 to %d, those that this release knows", spec.revision(),
           kind.revision);
  }
  spec.set_revision(kind.revision);
  // A kind that has never been revised keeps the ids of the jobs that are stored without one.
  if (kind.revision == 0) spec.clear_revision();
  kind.normalise(spec, codes);
}

std::string JobId(v1::JobSpec spec) {
  spec.clear_priority();
  for (v1::CodeSpec* code : FindAll<v1::CodeSpec>(spec)) {
    code->clear_name();
    code->clear_origin();
  }
  return HashOf(StableBytes(spec) + std::to_string(kKernelVersion)).substr(0, 12);
}

}  // namespace subfloor
