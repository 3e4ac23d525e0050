#include <algorithm>

#include "common/code/layers.h"
#include "common/text/words.h"
#include "common/wire/channels/channel.h"
#include "common/wire/experiment.h"
#include "server/jobs/spec_checks.h"
#include "server/jobs/tune/tune.h"

namespace subfloor {
namespace {

struct Freeable {
  std::string name;
  const char* lacking;  // Why the job cannot change it, or null.
  bool usual;
  bool in_all = true;
};

std::vector<Freeable> FreeablesOf(const v1::TuneSpec& spec, const Code& code) {
  const DecoderSettings decoder = DecoderOf(spec.decoder());
  const DecoderKind& kind = DecoderKindOf(decoder.algorithm);
  const auto unless = [](bool has, const char* why) { return has ? nullptr : why; };
  const char* llr = unless(!kind.hard_input, "the decoder takes hard decisions");
  if (spec.channel().has_recording()) llr = "the LLRs of the pr channel come from its detector";
  if (code.q() == 3) llr = "a code over GF(3) has no LLRs of bits";
  const char* min_sum = unless(kind.offset_and_scale, "only min-sum has it");
  const char* by_iteration = decoder.window ? "a window takes no settings by iteration" : min_sum;
  const char* order = decoder.schedule == Schedule::kLayered && !decoder.window
                          ? unless(LayersOf(code).size() > 1, "the code has a single layer")
                          : "it goes with the layered schedule, without a window";
  return {{"llr", llr, true},
          // In min-sum, the scale of the LLRs does the same.
          {"clip", unless(kind.soft_messages, "the decoder has no clip"), !kind.offset_and_scale,
           !kind.offset_and_scale},
          {"offset", min_sum, true},
          {"scale", min_sum, true},
          {"order", order, true},
          {"unsatisfied-scale", by_iteration, false},
          {"channel-weight", by_iteration, false}};
}

void NormaliseFree(v1::TuneSpec& spec, const Code& code) {
  const std::vector<Freeable> freeables = FreeablesOf(spec, code);
  std::vector<std::string> names = {"all"};
  for (const Freeable& freeable : freeables) names.push_back(freeable.name);
  std::vector<std::string> given;
  for (const std::string& text : spec.free()) {
    std::string& name = given.emplace_back(Lowercase(Trim(text)));
    std::ranges::replace(name, '_', '-');
    if (std::ranges::count(names, name) == 0)
      Refuse("free: there is no setting %s; %s", Quote(text), Suggest(name, names));
  }
  spec.clear_free();
  for (const auto& [name, lacking, usual, in_all] : freeables) {
    const bool named = std::ranges::count(given, name) > 0;
    if (named && lacking != nullptr) Refuse("free: %s cannot change, since %s", name, lacking);
    const bool implied = given.empty() ? usual : in_all && std::ranges::count(given, "all") > 0;
    if (lacking == nullptr && (named || implied)) spec.add_free(name);
  }
  if (spec.free().empty()) Refuse("decoder: it has no setting to tune");
}

}  // namespace

void NormaliseTune(v1::JobSpec& job, const CodeByHash& codes) {
  const std::shared_ptr<const Code> code = codes(job.code().hash());
  v1::TuneSpec& spec = *job.mutable_tune();
  NormaliseDecoding(spec, *code);
  NormaliseOnePoint(*spec.mutable_channel(), "tune works");
  CheckHasNoise(spec.channel());
  if (spec.channel().kind() == v1::ChannelSpec::BEC)
    Refuse("channel: on erasures every soft decoder equals peeling, so there is nothing to tune");
  if (spec.decoder().iterations() == 0) Refuse("iterations: with none there is nothing to tune");
  NormaliseFree(spec, *code);
  if (!SweepValues(spec.channel()).empty()) {
    NormaliseWaterfallLoss(spec, kUsualLossOfTuning);
  } else if (!spec.waterfall_loss().empty()) {
    Refuse("waterfall_loss: a device that is taken as it is has no waterfall to measure");
  }
  NormalisePrecision(spec);
  CheckWork(spec);
  CheckTime(spec);
  if (!spec.has_time() && !spec.has_work())
    *spec.mutable_work() = DurationOf(60 * std::clamp(code->edges() / 500, 1, 10));
  spec.clear_output();
}

}  // namespace subfloor
