#include "common/report/summary.h"

#include <absl/strings/str_format.h>

#include "common/report/sets.h"
#include "common/text/numbers.h"
#include "common/wire/enum_names.h"

namespace subfloor {
namespace {

template <typename Spec>
std::string FormatSetting(const Spec& spec) {
  const v1::DecoderSpec& decoder = spec.decoder();
  std::string text = "Channel " + EnumName(spec.channel().kind());
  if (spec.channel().has_reads())
    absl::StrAppendFormat(&text, ", %d reads", spec.channel().reads());
  if (spec.channel().has_recording()) {
    const v1::RecordingSpec& recording = spec.channel().recording();
    absl::StrAppendFormat(&text, ", %s model, %s, %d passes", EnumName(recording.model()),
                          EnumName(recording.detector()), recording.passes());
  }
  absl::StrAppendFormat(&text, ". Decoder %s %s, ", EnumName(decoder.schedule()),
                        EnumName(decoder.algorithm()));
  if (decoder.has_window()) absl::StrAppendFormat(&text, "window of %d, ", decoder.window());
  if (!decoder.fixed().empty()) text += "fixed point " + decoder.fixed() + ", ";
  if (decoder.has_offset()) {
    absl::StrAppendFormat(&text, "offset %g, scale %g, ", decoder.offset(), decoder.scale());
  }
  return text + absl::StrFormat("clip %g, %d iterations.", decoder.clip(), decoder.iterations());
}

}  // namespace

std::string KindOf(const v1::Job& job) {
  const auto* kind = v1::JobSpec::descriptor()->FindFieldByNumber(job.spec().kind_case());
  return kind == nullptr ? "unknown" : kind->name();
}

std::string SubjectOf(const v1::Job& job) {
  if (job.spec().has_design()) return EnumName(job.spec().design().kind());
  if (job.spec().has_compare())
    return absl::StrFormat("%d candidates", job.spec().compare().candidates_size());
  return job.spec().code().name();
}

std::string SettingOf(const v1::Job& job) {
  const v1::JobSpec& spec = job.spec();
  if (spec.has_simulate()) return FormatSetting(spec.simulate());
  if (spec.has_estimate()) return FormatSetting(spec.estimate());
  return spec.has_optimize() ? FormatSetting(spec.optimize()) : "";
}

LabelledPoints PointsOf(const v1::Job& job) {
  LabelledPoints points;
  for (const v1::Point& point :
       job.has_simulate() ? job.simulate().points() : job.estimate().points())
    points.emplace_back(FormatPlace(point), point);
  for (const v1::CompareResult::Candidate& candidate : job.compare().ranking())
    points.emplace_back(candidate.name(), candidate.point());
  const v1::OptimizeResult& result = job.optimize();
  if (result.has_before()) points.emplace_back("before", result.before());
  if (result.edges_changed() > 0) points.emplace_back("after", result.after());
  if (result.has_rejected()) points.emplace_back("rejected", result.rejected());
  return points;
}

std::string CoverageOf(const v1::Job& job) {
  std::string sets;
  if (!job.estimate().points().empty()) sets = "Sets: " + FormatCoverage(job.estimate().coverage());
  if (job.optimize().has_after_coverage()) {
    sets = "Sets: " + FormatCoverage(job.optimize().after_coverage()) +
           "Optimised against: " + FormatCoverage(job.optimize().optimized_against());
  }
  for (const v1::CompareResult::Candidate& candidate : job.compare().ranking())
    sets += "Sets of " + candidate.name() + ": " + FormatCoverage(candidate.coverage());
  if (sets.empty()) return "";
  return "An estimate is a lower bound: it covers the failures near the sets that were found. Its\n"
         "frames and errors are biased trials, and ESS is their effective sample size.\n" +
         sets;
}

Table RoundsTable(const v1::OptimizeResult& result) {
  Table table({"round", "<FER at its start", "sets listed", "removed", "left", "labels changed"});
  int number = 0;
  for (const v1::Round& round : result.rounds()) {
    const v1::Point& point = round.measured();
    table.Add({std::to_string(++number), FormatRate(point.fer(), point.fer_low(), point.fer_high()),
               GroupDigits(round.sets_found()), GroupDigits(round.sets_removed()),
               GroupDigits(round.sets_not_removed()), GroupDigits(round.edges_changed())});
  }
  return table;
}

std::string FormatGain(const v1::OptimizeResult& result) {
  if (result.has_rejected()) return "The new labels measured worse, so the code is unchanged.\n";
  if (result.edges_changed() == 0) {
    return "Found no labels to change in the time given, so the code is unchanged.\n";
  }
  std::string text =
      absl::StrFormat("Removed %s sets by changing %s labels; %s of those listed are left.\n",
                      GroupDigits(result.sets_removed()), GroupDigits(result.edges_changed()),
                      GroupDigits(result.sets_not_removed()));
  if (result.gain_is_bound()) {
    absl::StrAppendFormat(&text, "Gain: at least %.3gx (nothing failed afterwards)", result.gain());
  } else {
    absl::StrAppendFormat(&text, "Gain: %.3gx (95%% interval %.3g to %.3g)", result.gain(),
                          result.gain_low(), result.gain_high());
  }
  return text + (result.gain_low() > 1 ? ".\n" : ", which does not rule out no gain at all.\n");
}

Table RankingTable(const v1::CompareResult& result) {
  Table table({"rank", "<candidate", "n", "q", "rate", "<"});
  int rank = 0;
  for (const v1::CompareResult::Candidate& candidate : result.ranking()) {
    const bool last = ++rank == result.ranking_size();
    table.Add(
        {std::to_string(rank), candidate.name(), GroupDigits(candidate.n()),
         std::to_string(candidate.q()), absl::StrFormat("%.4f", candidate.rate()),
         last || candidate.clearly_better() ? "" : "not clearly better than all those below"});
  }
  return table;
}

}  // namespace subfloor
