#include "common/wire/spec_codes.h"

#include <utility>

#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/code_blob.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/field_text.h"

namespace subfloor {

namespace {

google::protobuf::RepeatedPtrField<std::string> OriginOf(v1::CodeSpec spec) {
  spec.clear_name();
  spec.clear_origin();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  v1::CodeSpec::GetReflection()->ListFields(spec, &fields);
  google::protobuf::RepeatedPtrField<std::string> origin;
  for (const auto* field : fields)
    origin.Add(field->name() + "=" + Printable(FieldText(spec, *field, 0)));
  return origin;
}

}  // namespace

void SpecCodes::Adopt(v1::CodeSpec& spec, Code code) {
  std::string name = spec.name();
  if (name.empty()) name = spec.has_file() ? spec.file() : spec.recipe();
  v1::CodeSpec given = std::exchange(spec, {});
  *spec.mutable_origin() = given.has_hash() ? given.origin() : OriginOf(given);
  spec.set_name(Printable(name));
  spec.set_hash(HashOf(CodeToBlob(code)));
  codes_[spec.hash()] = std::make_shared<const Code>(std::move(code));
  int64_t edges = 0;
  for (const auto& [hash, kept] : codes_) edges += kept->edges();
  if (edges > kMaxEdges) Refuse("the job's codes have over %d edges together", kMaxEdges);
}

}  // namespace subfloor
