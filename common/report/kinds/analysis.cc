#include "common/report/kinds/analysis.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include "common/report/text/setting.h"
#include "common/text/numbers.h"
#include "common/wire/channels/sweep.h"

namespace subfloor {
namespace {

const char* MethodInWords(v1::ThresholdResult::Method method) {
  if (method == v1::ThresholdResult::EXIT) return "protograph EXIT";
  if (method == v1::ThresholdResult::INTEGERS)
    return "density evolution on the decoder's own integers";
  return method == v1::ThresholdResult::GRID ? "density evolution on a grid" : "density evolution";
}

std::string FormatThreshold(const v1::ThresholdSpec& spec, const v1::ThresholdResult& result) {
  const auto sweep = std::ranges::find(Sweeps(), result.sweep(), &Sweep::name);
  if (sweep == Sweeps().end()) return "";
  const auto place = [&](double value) {
    return sweep->in_db ? absl::StrFormat("Eb/N0 %.2f dB", value) : PlaceName({*sweep, value});
  };
  std::string text =
      "The threshold lies outside the channel's range, or the errors stop falling above that rate";
  if (result.has_threshold()) text = "Threshold: " + place(result.threshold());
  if (result.has_sigma()) absl::StrAppendFormat(&text, ", sigma %.4f", result.sigma());
  if (result.has_rber() && sweep->name == "wear")
    absl::StrAppendFormat(&text, ", RBER %.4g", result.rber());
  text += ".\n";
  if (result.has_capacity())
    absl::StrAppendFormat(&text, "Capacity at rate %.4f: %s.\n", result.rate(),
                          place(result.capacity()));
  if (result.has_gap()) {
    text += sweep->in_db
                ? absl::StrFormat("Gap: %.2f dB.\n", result.gap())
                : absl::StrFormat("Gap: %.1f%% of the raw error rate.\n", 100 * result.gap());
  }
  return absl::StrFormat(
      "For an endless code with the same %s, to a bit error rate of %g, by %s.\n\n%s",
      result.structured() ? "blocks" : "degrees", spec.ber(), MethodInWords(result.method()), text);
}

}  // namespace

Summary SummaryOfThreshold(const v1::Job& job) {
  const v1::ThresholdSpec& spec = job.spec().threshold();
  std::string subject = job.spec().code().name();
  if (!spec.base().empty()) subject = "of a base matrix";
  if (!spec.degrees().empty()) subject = "of the degrees " + spec.degrees();
  return {.subject = subject,
          .text = FormatChannel(spec.channel()) + " " + FormatDecoder(spec.decoder()) + "\n" +
                  FormatThreshold(spec, job.threshold())};
}

Summary SummaryOfDistance(const v1::Job& job) {
  constexpr int kMostShown = 100;
  const v1::DistanceResult& result = job.distance();
  const v1::DistanceResult::Limits& limits = result.distance();
  std::string text = "\nThe minimum distance is ";
  if (limits.has_words()) {
    absl::StrAppendFormat(&text, "%d, and the number of such codewords is %s.\n", limits.low(),
                          GroupDigits(limits.words()));
  } else if (limits.has_high() && limits.high() == limits.low()) {
    absl::StrAppendFormat(&text, "%d. Such codewords were not all counted.\n", limits.low());
  } else {
    absl::StrAppendFormat(&text, "at least %d, which the search proves", std::max(1, limits.low()));
    if (limits.has_high())
      absl::StrAppendFormat(&text, ", and at most %d, the weight of the lightest word found",
                            limits.high());
    text += ".\n";
  }
  if (limits.has_high() && limits.high() <= kMostShown)
    text += "One lies on the columns " + absl::StrJoin(result.variables(), " ") + ".\n";
  if (job.state() == v1::Job::DONE && !limits.has_words())
    text += "More --work or --time takes the search further.\n";
  return {.subject = job.spec().code().name(), .text = text};
}

}  // namespace subfloor
