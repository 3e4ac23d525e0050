#include "common/estimate/doubts.h"

#include <absl/strings/str_format.h>

#include "common/estimate/tuning.h"

namespace subfloor {
namespace {

std::vector<Warning> DoubtsOfSamples(const Combination::Mean& rate) {
  if (rate.value == 0)
    return {{WarningKind::kNoFailures, "no method reached a failure, so there is only a bound"}};
  if (rate.effective_samples >= tuning::kLeastSamples) return {};
  return {{WarningKind::kUnreliableWeights,
           absl::StrFormat("the weights are unreliable: they amount to %.1f samples, so the rate "
                           "may lie above the interval",
                           rate.effective_samples)}};
}

std::vector<Warning> DoubtsOfList(const Combination& combined) {
  const double rate = combined.rate().value;
  std::vector<Warning> doubts = DoubtsOfSamples(combined.rate());
  if (rate == 0) return doubts;
  if (combined.Clipped() > tuning::kMostUnmeasured * rate) {
    doubts.push_back({WarningKind::kFarFromSets,
                      "some failures lie far from every listed set; leave out --method"});
  }
  const double diffuse =
      combined.MeanOf([](const WeightedFailure& of) { return of.trap.set_class.a == 0; }).value;
  if (diffuse > rate / 2) {
    doubts.push_back(
        {WarningKind::kInWaterfall,
         absl::StrFormat("%.0f%% of the estimate is frames that settle in no small set, so this "
                         "point may be in the waterfall, most of which a list misses",
                         100 * diffuse / rate)});
  }
  return doubts;
}

}  // namespace

std::vector<Warning> DoubtsOf(const Combination& combined, bool ladder_ran) {
  const double rate = combined.rate().value;
  std::vector<Warning> doubts = DoubtsOfSamples(combined.rate());
  if (rate == 0) return doubts;
  if (!ladder_ran) {
    doubts.push_back({WarningKind::kLadderUnsettled,
                      "the ladder did not get to run, so diffuse failures may be missing"});
  } else if (combined.Unresolved() > tuning::kMostUnmeasured * rate) {
    doubts.push_back(
        {WarningKind::kLadderUnsettled,
         "the ladder collapsed before it reached this rate, so diffuse failures may be missing"});
  }
  if (const double clipped = combined.Clipped(); clipped > tuning::kMostUnmeasured * rate) {
    doubts.push_back(
        {WarningKind::kMethodsDisagree,
         absl::StrFormat(
             "the trials met failures worth about %.1e that they cannot measure and the "
             "ladder does not find",
             clipped)});
  }
  if (combined.Risen() > tuning::kMostUnmeasured * rate) {
    doubts.push_back({WarningKind::kStillRising,
                      "the last round found several times the rate of the one before, so more sets "
                      "may be still to find"});
  }
  if (const double largest = combined.OfLargestSets() / rate;
      combined.blindness() * largest > tuning::kMatters) {
    doubts.push_back(
        {WarningKind::kLargestClassMatters,
         absl::StrFormat("%.0f%% of the estimate is found only from the largest sets that were "
                         "tried, so larger ones may add to it",
                         100 * largest)});
  }
  return doubts;
}

std::vector<Warning> DoubtsOf(const Estimator& estimator) {
  const Combination combined = estimator.Combined();
  if (estimator.plan().ladder) return DoubtsOf(combined, !estimator.runs().empty());
  if (estimator.has_planting()) {
    std::vector<Warning> doubts = DoubtsOfSamples(combined.rate());
    doubts.push_back(
        {WarningKind::kOneMethod,
         "planting alone covers only the failures that hold one of its subgraphs, or many errors"});
    return doubts;
  }
  if (estimator.plan().listed.empty())
    return {
        {WarningKind::kNoSets, "no set was found, so there is no estimate; raise max_a and max_b"}};
  return DoubtsOfList(combined);
}

}  // namespace subfloor
