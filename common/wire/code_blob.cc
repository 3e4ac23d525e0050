#include "common/wire/code_blob.h"

#include "common/input_error.h"
#include "common/wire/messages/lists.h"
#include "common/wire/messages/schema.h"
#include "common/wire/messages/stable_bytes.h"
#include "subfloor/v1/code.pb.h"

namespace subfloor {

std::string CodeToBlob(const Code& code) {
  v1::Code message;
  message.set_q(code.q());
  message.set_polynomial(code.field().polynomial());
  message.set_n(code.n());
  for (int c = 0; c < code.checks(); ++c) message.add_row_weights(code.check_degree(c));
  for (int edge = 0; edge < code.edges(); ++edge) {
    message.add_columns(code.variable(edge));
    if (code.q() > 2) message.mutable_labels()->push_back(static_cast<char>(code.label(edge)));
  }
  Assign(*message.mutable_punctured(), code.punctured());
  Assign(*message.mutable_repeated(), code.repeated());
  Assign(*message.mutable_starts(), code.starts());
  return StableBytes(message);
}

Code CodeFromBlob(const std::string& blob) {
  v1::Code message;
  if (!message.ParseFromString(blob)) Refuse("the bytes are not a Code message");
  if (const std::string unknown = FindUnknown(message); !unknown.empty())
    Refuse("the code has %s, which this Subfloor does not know; it needs a later release", unknown);
  Field field(message.q(), message.polynomial());
  CheckCodeSize(message.n(), message.row_weights_size(), message.columns_size());
  int64_t edges = 0;
  for (const int weight : message.row_weights()) {
    if (weight < 0) Refuse("code.row_weights: %d is negative", weight);
    edges += weight;
  }
  if (edges != message.columns_size() ||
      std::ssize(message.labels()) != (field.q() > 2 ? edges : 0)) {
    Refuse("code: the row weights add up to %d, but there are %d columns and %d labels", edges,
           message.columns_size(), message.labels().size());
  }
  std::vector<Entry> entries;
  entries.reserve(edges);
  for (int check = 0, edge = 0; check < message.row_weights_size(); ++check) {
    for (int k = 0; k < message.row_weights(check); ++k, ++edge) {
      const auto label = static_cast<Symbol>(field.q() > 2 ? message.labels()[edge] : 1);
      entries.push_back({check, message.columns(edge), label});
    }
  }
  Code code(std::move(field), message.n(), message.row_weights_size(), std::move(entries));
  code.Puncture(VectorOf(message.punctured()));
  code.Repeat(VectorOf(message.repeated()));
  code.StartAt(VectorOf(message.starts()));
  return code;
}

}  // namespace subfloor
