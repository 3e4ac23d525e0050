#include "common/estimate/curve_points.h"

#include <algorithm>
#include <cmath>
#include "common/estimate/tuning.h"

namespace subfloor {
namespace {

// A curve starts between these rates.
constexpr double kHighestStart = 0.3;
constexpr double kLowestStart = 0.04;

// A waterfall that is steeper than this many halvings can find is a cliff, such as that of a
// decoder whose channel values round to 0 on one side of it.
constexpr int kMostProbes = 16;

// Close enough to show the bend into a floor, and few enough to be quick.
constexpr double kDecadesInStep = 1.5;
constexpr size_t kMostPoints = 40;
// A straight line says little about a curve after this many steps.
constexpr double kLongestWave = 4;

}  // namespace

CurvePoints::CurvePoints(Axis axis, int bits, double down_to, double affordable)
    : axis_(axis),
      down_to_(down_to),
      decades_(down_to > 0 ? std::max(kDecadesInStep, std::log10(kHighestStart / down_to) /
                                                          std::max(1.0, affordable))
                           : kDecadesInStep),
      first_step_(DecadeOfWaterfall(bits) * decades_ / kDecadesInStep),
      wave_(std::clamp(affordable / kLongestWave, 1.0, kLongestWave)),
      reach_(1.5) {
  // Most codes have their waterfall near 4 dB, an RBER of 0.01, or half the largest wear.
  next_ = axis_.in_db
              ? 4
              : axis_.ValueNear(axis_.PlaceOf(axis_.high <= 1 ? 0.01 : axis_.high / 2), 0.5);
}

void CurvePoints::Accept(double fer) {
  const Measured measured{axis_.PlaceOf(*next_), fer};
  if (probing_) return AcceptProbe(measured);
  points_.push_back(measured);
  PlaceNext();
}

std::vector<double> CurvePoints::Wave() const {
  const double start = axis_.PlaceOf(*next_);
  const double step = points_.empty() ? first_step_ : start - points_.back().place;
  double fall = decades_;
  if (points_.size() > 1) {
    const Measured& before = points_[points_.size() - 2];
    fall =
        std::log10(before.fer / points_.back().fer) * step / (points_.back().place - before.place);
  }
  const double left = std::log10((points_.empty() ? 1 : points_.back().fer) / down_to_);
  std::vector<double> values = {*next_};
  for (int i = 1; i + 1 <= wave_ && i * fall < left; ++i) {
    const double value = axis_.ValueNear(start + i * step, step / 5);
    if (axis_.PlaceOf(value) > axis_.PlaceOf(values.back())) values.push_back(value);
  }
  return values;
}

std::vector<bool> CurvePoints::AcceptWave(std::span<const double> fers) {
  const std::vector<double> values = Wave();
  std::vector<bool> needed(values.size());
  double kept = 0;
  for (size_t i = 0; i < values.size() && next_; ++i) {
    // The curve has steepened, so it goes on from the point before in shorter steps.
    if (i > 0 && fers[i] < fers[i - 1] * std::pow(10.0, -2 * decades_)) break;
    next_ = values[i];
    Accept(fers[i]);
    needed[i] = i == 0 || !next_ || std::abs(std::log10(kept / fers[i])) >= decades_ / 2;
    if (needed[i]) kept = fers[i];
  }
  return needed;
}

void CurvePoints::Correct(double fer) {
  points_.back().fer = fer;
  PlaceNext();
}

void CurvePoints::AcceptProbe(Measured probe) {
  if (probe.fer >= kLowestStart && probe.fer <= kHighestStart) {
    probing_ = false;
    return;
  }
  (probe.fer > kHighestStart ? too_noisy_ : too_clean_) = probe;
  const double before = *next_;
  if (probe.fer < kLowestStart) too_clean_value_ = before;
  if (too_noisy_ && too_clean_) {
    const double gap = too_clean_->place - too_noisy_->place;
    next_ = axis_.ValueNear(too_noisy_->place + gap / 2, gap / 6);
  } else {
    next_ = axis_.ValueNear(probe.place + (too_noisy_ ? reach_ : -reach_), reach_ / 3);
    reach_ *= 2;
  }
  if (++probes_ == kMostProbes || *next_ == before) probing_ = false;
}

void CurvePoints::EndProbing() {
  probing_ = false;
  if (too_clean_) next_ = too_clean_value_;
}

void CurvePoints::PlaceNext() {
  const Measured point = points_.back();
  double step = first_step_;
  next_.reset();
  if (point.fer <= down_to_ || points_.size() == kMostPoints) return;
  if (points_.size() > 1) {
    const Measured last = points_[points_.size() - 2];
    const double taken = point.place - last.place;
    const double fallen = std::max(1e-3, std::log10(last.fer / point.fer));
    // The last step goes a little further than it should have to, so that one is enough.
    const double wanted = std::min(decades_, 1.3 * std::log10(point.fer / down_to_) + 0.3);
    step = taken * std::clamp(wanted / fallen, 0.3, 2.5);
  }
  const double value = axis_.ValueNear(point.place + step, step / 5);
  if (axis_.PlaceOf(value) > point.place) next_ = value;
}

std::vector<double> CurvePoints::Towards(double end, int count) const {
  const double start = axis_.PlaceOf(*next_);
  const double span = axis_.PlaceOf(end) - start;
  std::vector<double> values;
  if (*next_ != end) values.push_back(*next_);
  for (int i = 1; i < count && span > 0; ++i) {
    const double value =
        axis_.ValueNear(start + span * std::pow(1.0 * i / count, 1.15), span / count / 8);
    if (axis_.PlaceOf(value) > axis_.PlaceOf(values.back()) &&
        axis_.PlaceOf(value) < axis_.PlaceOf(end))
      values.push_back(value);
  }
  return values;
}

double CurvePoints::points_left() const {
  const double fer = points_.empty() ? kHighestStart : points_.back().fer;
  // A floor bends the curve, and so takes more steps than were aimed at.
  return std::max(1.0, std::ceil(1.3 * std::log10(fer / down_to_) / decades_));
}

int CountComparedPoints(double fer, double seconds, const DecodingCost& cost, int most) {
  constexpr double kDecadesBetween = 1.7;
  const double decades = -1 - std::log10(std::max(fer, 1e-30));
  // A point without the time for a few short runs of the ladder would only give a poor lower bound.
  const double affordable =
      seconds / (2 * tuning::kRunsToHold * cost.SecondsInRun(tuning::kLeastPopulation));
  const double wanted = std::min(std::round(decades / kDecadesBetween), affordable);
  return static_cast<int>(std::clamp<double>(wanted, 1, most));
}

}  // namespace subfloor
