#include "client/session/plugins.h"

#include <absl/strings/str_join.h>
#include <set>

#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/nested.h"
#include "subfloor/v1/spec.pb.h"
#include "worker/plugin/libraries.h"
#include "worker/plugin/plugin_process.h"

namespace subfloor {
namespace {

// The process keeps a copy of the plug-in in memory.
constexpr size_t kMostPluginBytes = 1 << 30;

PluginFiles FilesOfPlugin(const Arguments& arguments) {
  const std::string path = arguments.Get("--plugin");
  PluginFiles files{path, ReadFile(path, kMostPluginBytes), LinkedLibraries(path)};
  const std::string uses = arguments.Get("--plugin-uses");
  for (const std::string_view other : Split(uses, ",")) {
    if (!other.empty()) files.others.emplace_back(other);
  }
  return files;
}

// No path enters it, so it is the same on every machine.
std::string HashOfPlugin(const PluginFiles& files) {
  if (files.others.empty()) return HashOf(files.bytes);
  std::set<std::string> others;
  for (const std::string& path : files.others)
    others.insert(HashOf(ReadFile(path, kMostPluginBytes)));
  return HashOf(HashOf(files.bytes) + absl::StrJoin(others, ""));
}

std::string PluginHash(const Arguments& arguments) {
  if (arguments.Has("--plugin")) return HashOfPlugin(FilesOfPlugin(arguments));
  if (arguments.Has("--plugin-uses")) Refuse("--plugin-uses goes with --plugin");
  return "";
}

}  // namespace

void LoadPlugin(const Arguments& arguments) {
  if (!arguments.Has("--plugin")) {
    for (const char* flag : {"--plugin-timeout", "--plugin-uses"}) {
      if (arguments.Has(flag)) Refuse("%s goes with --plugin", flag);
    }
    return;
  }
  const PluginFiles files = FilesOfPlugin(arguments);
  OfferPlugin(HashOfPlugin(files), files,
              ParseDuration(arguments.Get("--plugin-timeout", "60"), "--plugin-timeout"));
}

void NamePlugin(const Arguments& arguments, google::protobuf::Message& spec) {
  const std::string hash = PluginHash(arguments);
  if (hash.empty()) return;
  for (auto* job : FindAll<v1::SimulateSpec>(spec)) job->mutable_decoder();
  for (auto* job : FindAll<v1::EstimateSpec>(spec)) job->mutable_decoder();
  for (auto* job : FindAll<v1::TuneSpec>(spec)) job->mutable_decoder();
  for (auto* job : FindAll<v1::DesignCodeSpec>(spec)) job->mutable_decoder();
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
      Refuse("the job needs the plug-in whose hash is %s; give it as --plugin FILE",
             Printable(decoder->plugin()));
  }
}

}  // namespace subfloor
