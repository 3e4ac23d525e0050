#include "common/report/kinds/tuning.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include "common/report/kinds/gain.h"
#include "common/report/kinds/sets.h"
#include "common/report/text/job_file_text.h"
#include "common/report/text/setting.h"
#include "common/wire/experiment.h"
#include "common/wire/tuning.h"

namespace subfloor {
namespace {

Table StagesTable(const v1::TuneResult& result) {
  Table table({"<settings added", "<FER, roughly", "<gain from them", "<"});
  for (const v1::TuneResult::Stage& stage : result.stages()) {
    const v1::Point& point = stage.measured();
    std::string gain = FormatFactor(stage.gain()) + "x";
    if (stage.has_gain_high())
      gain +=
          " (" + FormatFactor(stage.gain_low()) + " to " + FormatFactor(stage.gain_high()) + ")";
    std::string note = stage.chosen() ? "chosen" : "";
    if (!stage.within_limit()) note = "loses too much in the waterfall";
    table.Add({stage.added(),
               FormatRate(point.fer(), point.fer_low(), point.fer_high()) +
                   (point.lower_bound() ? " or more" : ""),
               gain, note});
  }
  return table;
}

double MeanIterations(const v1::Point& point) {
  return (point.estimated() ? point.check() : point).mean_iterations();
}

std::string AboutLoss(const v1::TuneResult& result) {
  if (!result.has_waterfall()) return "The waterfall was not compared.\n";
  const v1::TuneResult::Waterfall& waterfall = result.waterfall();
  const auto amount = [&](double loss) {
    return waterfall.in_db() ? absl::StrFormat("%.3f dB", loss)
                             : absl::StrFormat("%.2f%%", 100 * loss);
  };
  return absl::StrFormat(
      "%s waterfall loses %s%s (95%% interval %s to %s) at %s, where %s is allowed.\n",
      result.waterfall_is_worse() ? "Warning: the" : "The", amount(waterfall.loss()),
      waterfall.in_db() ? "" : " of the RBER", amount(waterfall.loss_low()),
      amount(waterfall.loss_high()), FormatPlace(waterfall.before()), amount(waterfall.allowed()));
}

std::string AboutIterations(const v1::TuneResult& result) {
  const auto at = [](const v1::Point& before, const v1::Point& after) {
    return absl::StrFormat("%.2f before and %.2f after at %s", MeanIterations(before),
                           MeanIterations(after), FormatPlace(before));
  };
  const v1::TuneResult::Waterfall& waterfall = result.waterfall();
  return "Mean iterations: " + at(result.before(), result.after()) +
         (result.has_waterfall() ? "; " + at(waterfall.before(), waterfall.after()) : "") + ".\n";
}

std::string Conclusion(const v1::TuneResult& result) {
  if (result.has_rejected())
    return "Verdict: the new decoder measured worse, so the decoder is unchanged.\n";
  if (result.verdict() == v1::OptimizeResult::VERDICT_UNSPECIFIED) {
    return result.stages().empty()
               ? "The limit was too short for a round, so the decoder is unchanged.\n"
               : "The search found nothing better within the limit on the waterfall, so the "
                 "decoder is unchanged.\n";
  }
  return "The new decoder:\n" + DecoderFileText(result.tuned()) + "\n" + AboutIterations(result) +
         AboutLoss(result) + FormatGain(result);
}

Summary::Setting SettingOf(v1::ChannelSpec channel, const v1::DecoderFile& file) {
  CopyLlrSettings(file, channel);
  return {FormatChannel(channel), FormatDecoder(file.decoder())};
}

}  // namespace

Summary SummaryOfTuning(const v1::Job& job) {
  const v1::TuneSpec& spec = job.spec().tune();
  const v1::TuneResult& result = job.tune();
  Summary summary{.subject = job.spec().code().name(),
                  .channel = &spec.channel(),
                  .channel_text = FormatChannel(spec.channel()),
                  .decoder_text = FormatDecoder(spec.decoder()),
                  .table_heading = "Stages"};
  summary.setting = summary.channel_text + " " + summary.decoder_text +
                    " Free: " + absl::StrJoin(spec.free(), ", ") + ".";
  if (!result.stages().empty()) summary.table = StagesTable(result);
  if (!result.has_before()) return summary;
  summary.points.emplace_back("before", result.before());
  if (result.has_rejected()) {
    summary.points.emplace_back("rejected", result.rejected());
  } else if (result.verdict() != v1::OptimizeResult::VERDICT_UNSPECIFIED) {
    summary.points.emplace_back("after", result.after());
  }
  for (const v1::TuneResult::Stage& stage : result.stages()) {
    if (stage.chosen())
      summary.settings[summary.points.back().first] = SettingOf(spec.channel(), stage.tuned());
  }
  if (result.has_sum_product()) {
    summary.points.emplace_back("sum-product", result.sum_product());
    summary.settings["sum-product"] = {SettingOf(spec.channel(), {}).channel,
                                       "Decoder sum-product, in floating point."};
  }
  for (int i = 0; i < result.after_curve_size(); ++i) {
    summary.leading.emplace_back("before", result.before_curve(i));
    summary.leading.emplace_back("after", result.after_curve(i));
  }
  summary.coverage = kAboutEstimates + ("Listed: " + FormatCoverage(result.after_coverage()));
  if (job.state() == v1::Job::DONE) summary.conclusion = Conclusion(result);
  summary.gain = ShortGain(result);
  summary.changed = "decoder";
  return summary;
}

// Without the clip that a binary decoder has anyway, so that a flag can change the format.
std::string DecoderFileText(v1::DecoderFile file) {
  v1::DecoderSpec& decoder = *file.mutable_decoder();
  DecoderSettings plain = DecoderOf(decoder);
  plain.clip.reset();
  if (decoder.clip() == EffectiveClip(plain, 2)) decoder.clear_clip();
  return JobFileText(file);
}

}  // namespace subfloor
