#include "client/session/plugins.h"

#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/nested.h"
#include "subfloor/v1/spec.pb.h"
#include "worker/plugin/plugin_process.h"

namespace subfloor {
namespace {

std::string PluginBytes(const Arguments& arguments) {
  // The process keeps a copy in memory.
  constexpr size_t kMostBytes = 1 << 30;
  return ReadFile(arguments.Get("--plugin"), kMostBytes);
}

std::string PluginHash(const Arguments& arguments) {
  return arguments.Has("--plugin") ? HashOf(PluginBytes(arguments)) : "";
}

}  // namespace

void LoadPlugin(const Arguments& arguments) {
  if (!arguments.Has("--plugin")) {
    if (arguments.Has("--plugin-timeout")) Refuse("--plugin-timeout goes with --plugin");
    return;
  }
  const std::string bytes = PluginBytes(arguments);
  OfferPlugin(HashOf(bytes), bytes, arguments.Get("--plugin"),
              ParseDuration(arguments.Get("--plugin-timeout", "60"), "--plugin-timeout"));
}

void NamePlugin(const Arguments& arguments, google::protobuf::Message& spec) {
  const std::string hash = PluginHash(arguments);
  if (hash.empty()) return;
  for (auto* job : FindAll<v1::SimulateSpec>(spec)) job->mutable_decoder();
  for (auto* job : FindAll<v1::EstimateSpec>(spec)) job->mutable_decoder();
  for (auto* job : FindAll<v1::JobSpec>(spec)) {
    if (job->has_optimize()) job->mutable_optimize()->mutable_decoder();
    if (job->sets().impulses() > 0) job->mutable_sets()->mutable_decoder();
  }
  bool used = false;
  for (v1::DecoderSpec* decoder : FindAll<v1::DecoderSpec>(spec)) {
    if (decoder->algorithm() != v1::DecoderSpec::ALGORITHM_UNSPECIFIED &&
        decoder->algorithm() != v1::DecoderSpec::PLUGIN)
      continue;
    if (!decoder->plugin().empty() && Lowercase(decoder->plugin()) != hash)
      Refuse("--plugin: the file has the hash %s, and the job names %s", hash,
             Quote(decoder->plugin()));
    decoder->set_plugin(hash);
    used = true;
  }
  if (!used) Refuse("--plugin: the job has another decoder, or none");
}

void RequirePlugins(const Arguments& arguments, google::protobuf::Message& spec) {
  for (const v1::DecoderSpec* decoder : FindAll<v1::DecoderSpec>(spec)) {
    if (!decoder->plugin().empty() && Lowercase(decoder->plugin()) != PluginHash(arguments))
      Refuse("the job needs the plug-in whose SHA-256 is %s; give it as --plugin FILE",
             Printable(decoder->plugin()));
  }
}

}  // namespace subfloor
