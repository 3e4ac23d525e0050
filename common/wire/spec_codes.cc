#include "common/wire/spec_codes.h"

#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/code_blob.h"
#include "common/wire/content_hash.h"

namespace subfloor {

void SpecCodes::Adopt(v1::CodeSpec& spec, Code code) {
  std::string name = spec.name();
  if (name.empty()) name = spec.has_file() ? spec.file() : spec.recipe();
  spec.Clear();
  spec.set_name(Printable(name));
  spec.set_hash(HashOf(CodeToBlob(code)));
  codes_[spec.hash()] = std::make_shared<const Code>(std::move(code));
  int64_t edges = 0;
  for (const auto& [hash, kept] : codes_) edges += kept->edges();
  if (edges > kMaxEdges) Refuse("the job's codes have over %d edges together", kMaxEdges);
}

}  // namespace subfloor
