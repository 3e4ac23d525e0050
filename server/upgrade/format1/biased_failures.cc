#include "server/upgrade/format1/biased_failures.h"

#include <algorithm>
#include <cmath>

#include "common/wire/tally.h"

namespace subfloor::format1 {
namespace {

using FailuresByClass = std::map<SetClass, std::vector<const v1::FailedFrame*>>;

FailuresByClass ByClass(const Sampling& sampling) {
  FailuresByClass classes;
  const auto add = [&](const auto& result) {
    for (const v1::WeightedFailure& failure : result.failures())
      classes[ClassOf(failure.failed().set_class())].push_back(&failure.failed());
  };
  for (const v1::TrialsResult* result : sampling.trials) add(*result);
  for (const Sampling::Run& run : sampling.runs) add(*run.result);
  return classes;
}

void AddReplayable(const std::vector<const v1::FailedFrame*>& of_class,
                   std::vector<v1::FailedFrame>& failures) {
  for (const v1::FailedFrame* failed : of_class) {
    if (!failed->input().empty()) failures.push_back(*failed);
  }
}

// The rate of each class. The trials count the fraction density / threshold of a failure, up to all
// of it, and the ladder counts the rest.
class Causes {
 public:
  explicit Causes(const Sampling& sampling) : sampling_(sampling) {
    for (const v1::TrialsResult* result : sampling.trials)
      trials_ += static_cast<double>(result->trials());
    for (const Sampling::Run& run : sampling.runs) population_ += run.population;
  }

  std::map<SetClass, double> Rates() const {
    if (sampling_.trials.empty() || sampling_.runs.empty())
      return RatesAt(sampling_.runs.empty() ? 0 : HUGE_VAL);
    const double of_ladder = TotalAt(HUGE_VAL);
    double threshold = 0;
    double rate = TotalAt(0) + of_ladder;
    const auto settle = [&](double meetings) {
      for (int i = 0; i < 4 && rate > 0; ++i)
        rate = TotalAt(threshold = meetings / (rate * trials_));
    };
    settle(4);
    if (of_ladder > 0.6 * rate && LadderSamples(of_ladder) / 2 > 4)
      settle(LadderSamples(of_ladder) / 2);
    return RatesAt(threshold);
  }

 private:
  std::map<SetClass, double> RatesAt(double threshold) const {
    const auto owned = [&](const v1::WeightedFailure& of) {
      return of.density() >= threshold ? 1 : of.density() / threshold;
    };
    std::map<SetClass, double> rates;
    for (const v1::TrialsResult* result : sampling_.trials) {
      for (const v1::WeightedFailure& of : result->failures())
        rates[ClassOf(of.failed().set_class())] += of.weight() * owned(of) / trials_;
    }
    for (const auto& [population, result] : sampling_.runs) {
      for (const v1::WeightedFailure& of : result->failures()) {
        rates[ClassOf(of.failed().set_class())] +=
            of.weight() * (1 - owned(of)) * population / population_;
      }
    }
    return rates;
  }

  double TotalAt(double threshold) const {
    double total = 0;
    for (const auto& [set_class, rate] : RatesAt(threshold)) total += rate;
    return total;
  }

  // The effective samples of the ladder alone, whose rate is `mean`.
  double LadderSamples(double mean) const {
    double scatter = 0;
    for (const auto& [population, result] : sampling_.runs) {
      double rate = 0;
      for (const v1::WeightedFailure& failure : result->failures()) rate += failure.weight();
      scatter += std::pow(population / population_ * (rate / mean - 1), 2);
    }
    const auto runs = static_cast<double>(sampling_.runs.size());
    return 1 / std::max(runs > 1 ? scatter * runs / (runs - 1) : 1,
                        1.5 * std::max(1.0, -std::log(mean)) / population_);
  }

  const Sampling& sampling_;
  double trials_ = 0;
  double population_ = 0;
};

}  // namespace

v1::MethodPart PartOf(const v1::Point& point, bool ladder) {
  for (const v1::MethodPart& part : point.methods()) {
    if ((part.method() == v1::EstimateSpec::LADDER) == ladder) return part;
  }
  return {};
}

std::optional<std::vector<v1::FailedFrame>> FailuresOfPoint(Sampling sampling,
                                                            const v1::Point& point) {
  // Later tasks may have come in after a time limit or a pause.
  const v1::MethodPart counted = PartOf(point, /*ladder=*/false);
  if (std::ssize(sampling.trials) < counted.runs()) return std::nullopt;
  sampling.trials.resize(counted.runs());
  uint64_t trials = 0;
  for (const v1::TrialsResult* result : sampling.trials) trials += result->trials();
  if (trials != counted.frames()) return std::nullopt;

  FailuresByClass classes = ByClass(sampling);
  std::vector<v1::FailedFrame> failures;
  std::optional<uint32_t> first;
  for (const v1::ProfileRow& row : point.profile()) {
    const std::vector<const v1::FailedFrame*>& of_class = classes[ClassOf(row)];
    const size_t before = failures.size();
    AddReplayable(of_class, failures);
    if (row.has_first_failure() != (failures.size() > before)) return std::nullopt;
    if (!row.has_first_failure()) continue;
    if (!first) first = row.first_failure();
    if (row.first_failure() != *first + before ||
        (row.has_example() &&
         !std::ranges::equal(row.example().variables(), of_class[0]->word().variables())))
      return std::nullopt;
  }
  return failures;
}

std::vector<v1::FailedFrame> FailuresByWeight(const Sampling& sampling) {
  constexpr size_t kRowsInProfile = 200;
  const std::map<SetClass, double> rates = Causes(sampling).Rates();
  std::vector<std::pair<SetClass, double>> rows(rates.begin(), rates.end());
  std::ranges::stable_sort(rows, {}, [](const auto& row) { return -row.second; });
  rows.resize(std::min(rows.size(), kRowsInProfile));
  FailuresByClass classes = ByClass(sampling);
  std::vector<v1::FailedFrame> failures;
  for (const auto& [set_class, rate] : rows) {
    if (rate > 0) AddReplayable(classes[set_class], failures);
  }
  return failures;
}

}  // namespace subfloor::format1
