#include "worker/channel/outcome_quantiles.h"

#include <cmath>
#include <map>
#include <numeric>

#include "common/stats/intervals.h"
#include "common/stats/normal.h"

namespace subfloor {
namespace {

// For a cell of one bit. All the reads of a cell have to give the same.
std::pair<double, double> RankOf(const Outcomes& outcomes, int outcome) {
  const double truly = -outcomes.true_log_ratio[outcome][1];
  if (outcomes.shared) return {truly, outcome};
  return {-outcomes.LogRatio(outcome, 0, 1, 1), truly};
}

}  // namespace

OutcomeQuantiles::Scale::Scale(std::vector<uint16_t> names, std::span<const double> probability)
    : names_(std::move(names)), ends_(names_.size(), HUGE_VALF) {
  // Each cut is found from its nearer tail, so that rare outcomes keep their digits.
  std::vector<double> after(names_.size());
  for (size_t i = names_.size() - 1; i > 0; --i) after[i - 1] = after[i] + probability[names_[i]];
  double before = 0;
  for (size_t i = 0; i + 1 < names_.size(); ++i) {
    before += probability[names_[i]];
    const double distance = NormalTailInverse(std::min(before, after[i]) / (before + after[i]));
    ends_[i] = static_cast<float>(before < after[i] ? -distance : distance);
  }
  at_step_.push_back(0);
  for (int step = 1; step <= static_cast<int>(2 * kReach * kStepsInUnit); ++step) {
    // A little early, since rounding may put a value in the next step.
    const float start = (static_cast<float>(step) - 0.01F) / kStepsInUnit - kReach;
    at_step_.push_back(std::ranges::upper_bound(ends_, start) - ends_.begin());
  }
}

float OutcomeQuantiles::Scale::Fit(int name, float value, SeededRandom& random) const {
  if (reader()(value) == name) return value;
  const auto interval = std::ranges::find(names_, name) - names_.begin();
  const float low = interval > 0 ? ends_[interval - 1] : -HUGE_VALF;
  const float high = ends_[interval];
  // From the nearer tail again.
  const bool upper = low > 0;
  const double tail =
      NormalTail(upper ? high : -low) + (1 - random.Unit()) * NormalBetween(low, high);
  const double distance = tail <= 0.5 ? NormalTailInverse(tail) : -NormalTailInverse(1 - tail);
  return std::min(std::max(static_cast<float>(upper ? distance : -distance), low),
                  std::nextafter(high, low));
}

// Outcomes of one bit that neither the decoder nor a tilt tells apart need no cut between them, and
// go by the first of their kind.
std::vector<uint16_t> OutcomeQuantiles::FirstNames(const Outcomes& outcomes) {
  std::vector<uint16_t> names(outcomes.size());
  std::map<std::pair<double, double>, uint16_t> by_rank;
  for (int outcome = 0; outcome < outcomes.size(); ++outcome) {
    names[outcome] = outcomes.bits > 1
                         ? outcome / (outcomes.size() >> outcomes.bits)
                         : by_rank.try_emplace(RankOf(outcomes, outcome), outcome).first->second;
  }
  return names;
}

OutcomeQuantiles::Scale OutcomeQuantiles::FirstScale(const Outcomes& outcomes) const {
  std::vector<uint16_t> names;
  if (outcomes.bits > 1) {
    names.resize(1 << outcomes.bits);
    std::iota(names.begin(), names.end(), 0);
    return {names, std::vector<double>(names.size(), 1)};
  }
  std::vector<double> probability(outcomes.size());
  for (int outcome = 0; outcome < outcomes.size(); ++outcome) {
    probability[first_names_[outcome]] += outcomes.probability[outcome];
    if (first_names_[outcome] == outcome) names.push_back(outcome);
  }
  std::ranges::sort(names, {}, [&](int outcome) { return RankOf(outcomes, outcome); });
  return {names, probability};
}

void OutcomeQuantiles::Fit(int outcome, std::span<float> normals, SeededRandom& random) const {
  normals[0] = first_.Fit(first_names_[outcome], normals[0], random);
  if (!by_pattern_.empty())
    normals[1] = by_pattern_[first_names_[outcome]].Fit(outcome, normals[1], random);
}

OutcomeQuantiles::OutcomeQuantiles(const Outcomes& outcomes)
    : first_names_(FirstNames(outcomes)), first_(FirstScale(outcomes)) {
  if (outcomes.bits == 1) return;
  std::vector<uint16_t> names(outcomes.size() >> outcomes.bits);
  for (int pattern = 0; pattern < 1 << outcomes.bits; ++pattern) {
    std::iota(names.begin(), names.end(), pattern * names.size());
    by_pattern_.emplace_back(names, outcomes.probability);
  }
}

}  // namespace subfloor
