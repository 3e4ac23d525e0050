#include "worker/channel/outcome_quantiles.h"

#include <cmath>
#include <numeric>

#include "common/stats/intervals.h"

namespace subfloor {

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

OutcomeQuantiles::Scale OutcomeQuantiles::FirstScale(const Outcomes& outcomes) {
  std::vector<uint16_t> names(outcomes.bits == 1 ? outcomes.size() : 1 << outcomes.bits);
  std::iota(names.begin(), names.end(), 0);
  if (outcomes.bits > 1) return {names, std::vector<double>(names.size(), 1)};
  const auto llr = [&](int outcome) { return -outcomes.LogRatio(outcome, 0, 1, 1); };
  std::ranges::stable_sort(names, {}, llr);
  // Outcomes that the decoder cannot tell apart need no cut between them.
  std::vector<double> probability = outcomes.probability;
  std::vector<uint16_t> distinct;
  for (const uint16_t name : names) {
    if (!distinct.empty() && llr(distinct.back()) == llr(name)) {
      probability[distinct.back()] += probability[name];
    } else {
      distinct.push_back(name);
    }
  }
  return {distinct, probability};
}

OutcomeQuantiles::OutcomeQuantiles(const Outcomes& outcomes) : first_(FirstScale(outcomes)) {
  if (outcomes.bits == 1) return;
  std::vector<uint16_t> names(outcomes.size() >> outcomes.bits);
  for (int pattern = 0; pattern < 1 << outcomes.bits; ++pattern) {
    std::iota(names.begin(), names.end(), pattern * names.size());
    by_pattern_.emplace_back(names, outcomes.probability);
  }
}

}  // namespace subfloor
