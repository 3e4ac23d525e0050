#include "common/report/text/json.h"

#include <memory>
#include <stdexcept>

#include "common/wire/messages/stable_bytes.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/type_resolver_util.h"

namespace subfloor {

std::string ToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  options.always_print_primitive_fields = true;
  options.preserve_proto_field_names = true;
  std::string json;
  // MessageToJsonString would print each map in an order of chance.
  const std::string prefix = "type.googleapis.com";
  const std::unique_ptr<google::protobuf::util::TypeResolver> types(
      google::protobuf::util::NewTypeResolverForDescriptorPool(
          prefix, message.GetDescriptor()->file()->pool()));
  const auto status = google::protobuf::util::BinaryToJsonString(
      types.get(), prefix + "/" + message.GetTypeName(), StableBytes(message), &json, options);
  if (!status.ok()) throw std::runtime_error("cannot write JSON: " + status.ToString());
  return json;
}

}  // namespace subfloor
