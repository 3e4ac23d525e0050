#include "client/print/results.h"

#include "absl/strings/str_format.h"
#include "client/print/design.h"
#include "client/print/rates.h"
#include "client/print/sets.h"
#include "client/print/table.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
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
  return text +
         absl::StrFormat("clip %g, %d iterations.\n\n", decoder.clip(), decoder.iterations());
}

template <typename Result>
std::string FormatSweep(const Result& result) {
  std::vector<std::pair<std::string, v1::Point>> points;
  std::string profiles;
  for (const v1::Point& point : result.points()) {
    points.emplace_back(FormatPlace(point), point);
    profiles += FormatProfile("Failures at " + FormatPlace(point), point);
  }
  return FormatPoints(points) + profiles;
}

std::string FormatCovered(const v1::Coverage& coverage) {
  return "An estimate is a lower bound: it covers the failures near the sets that were found. Its\n"
         "frames and errors are biased trials, and ESS is their effective sample size.\nSets: " +
         FormatCoverage(coverage);
}

std::string FormatRounds(const v1::OptimizeResult& result) {
  if (result.rounds().empty()) return "";
  Table table({"round", "<FER at its start", "sets listed", "removed", "left", "labels changed"});
  int number = 0;
  for (const v1::Round& round : result.rounds()) {
    const v1::Point& point = round.measured();
    table.Add({std::to_string(++number), FormatRate(point.fer(), point.fer_low(), point.fer_high()),
               GroupDigits(round.sets_found()), GroupDigits(round.sets_removed()),
               GroupDigits(round.sets_not_removed()), GroupDigits(round.edges_changed())});
  }
  return table.Format() + "\n";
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

std::string FormatOptimize(const v1::OptimizeResult& result) {
  if (!result.has_before()) return FormatRounds(result);
  std::vector<std::pair<std::string, v1::Point>> points = {{"before", result.before()}};
  if (result.edges_changed() > 0) points.emplace_back("after", result.after());
  if (result.has_rejected()) points.emplace_back("rejected", result.rejected());
  std::string text = FormatRounds(result) + "At " + FormatPlace(result.before()) + "\n";
  text += FormatPoints(points);
  for (const auto& [label, point] : points) text += FormatProfile("Failures " + label, point);
  if (result.has_after_coverage()) {
    text += "\n" + FormatCovered(result.after_coverage());
    text += "Optimised against: " + FormatCoverage(result.optimized_against());
  }
  return result.has_after() ? text + "\n" + FormatGain(result) : text;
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

const google::protobuf::Message& ResultOf(const v1::Job& job) {
  const auto* result = v1::Job::descriptor()->FindFieldByNumber(job.spec().kind_case());
  return result == nullptr ? job : v1::Job::GetReflection()->GetMessage(job, result);
}

std::string FormatResult(const v1::Job& job) {
  const v1::JobSpec& spec = job.spec();
  std::string text = absl::StrFormat("Job %s%s: %s %s, seed %d\n", job.id(),
                                     spec.name().empty() ? "" : " " + Quote(spec.name()),
                                     KindOf(job), Printable(SubjectOf(job)), spec.seed());
  switch (spec.kind_case()) {
    case v1::JobSpec::kSimulate:
      return text + FormatSetting(spec.simulate()) + FormatSweep(job.simulate());
    case v1::JobSpec::kSets:
      return text + FormatSets(spec.sets(), job.sets());
    case v1::JobSpec::kEstimate:
      return text + FormatSetting(spec.estimate()) + FormatSweep(job.estimate()) +
             (job.estimate().points().empty() ? ""
                                              : "\n" + FormatCovered(job.estimate().coverage()));
    case v1::JobSpec::kOptimize:
      return text + FormatSetting(spec.optimize()) + FormatOptimize(job.optimize());
    case v1::JobSpec::kDesign:
      return text + FormatDesign(job.design());
    case v1::JobSpec::kCompare:
      return text + FormatRanking(job.compare());
    case v1::JobSpec::KIND_NOT_SET:
      break;
  }
  return text;
}

}  // namespace subfloor
