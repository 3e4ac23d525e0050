#include "common/estimate/crossing.h"

#include <algorithm>
#include <cmath>

namespace subfloor {
namespace {

// One on each side is usually enough. A curve that bends sharply takes a few tries.
constexpr int kMostAimedPoints = 8;
// What makes one point a lower bound usually holds for its neighbours too.
constexpr int kMostLowerBounds = 2;

}  // namespace

CrossingSearch::CrossingSearch(Axis axis, int bits, double target, double precision)
    : axis_(axis),
      target_(target),
      usual_slope_(std::log(10.0) / DecadeOfWaterfall(bits)),
      least_width_(std::log1p(precision)),
      width_(least_width_) {}

void CrossingSearch::Add(double value, const MeasuredRate& rate) {
  const double fer = rate.fer > 0 ? rate.fer : std::min(rate.interval.high, target_) / 10;
  const Measured point{value, axis_.PlaceOf(value), rate, std::log(fer / target_)};
  points_.insert(std::ranges::upper_bound(points_, point.place, {}, &Measured::place), point);
}

void CrossingSearch::Accept(double value, const MeasuredRate& rate) {
  Add(value, rate);
  ++accepted_;
  lower_bounds_ += rate.lower_bound && rate.interval.low <= target_ ? 1 : 0;
  if (rate.fer > 0) width_ = std::max(least_width_, std::log(rate.interval.high / rate.fer));
}

CrossingSearch::Limits CrossingSearch::FindLimits() const {
  Limits limits;
  for (const Measured& point : points_) {
    if (point.rate.interval.low > target_) limits.noisier = &point;
    if (point.rate.interval.high < target_ && !point.rate.lower_bound) {
      limits.cleaner = &point;
      break;
    }
  }
  return limits;
}

// Close points differ mostly by chance, so this goes by the nearest that differs clearly. If none
// does, the curve is flatter than their intervals can show.
double CrossingSearch::SlopeBeyond(const Measured& end) const {
  const int inwards = &end == points_.data() ? 1 : -1;
  double slope = usual_slope_;
  for (int i = 1; i < std::ssize(points_); ++i) {
    const Measured& other = (&end)[static_cast<ptrdiff_t>(i) * inwards];
    const double fall = inwards * (end.level - other.level);
    slope = std::max(fall, width_) / std::abs(other.place - end.place);
    if (fall > 4 * width_) break;
  }
  return slope;
}

// Where the curve falls to `level`, give or take `within` of it. It is taken to be straight between
// its points, and beyond them.
double CrossingSearch::ValueAt(double level, double within) const {
  const auto below =
      std::ranges::find_if(points_, [&](const Measured& point) { return point.level <= level; });
  const Measured& from = below == points_.end() ? points_.back() : *below;
  const double slope = below == points_.begin() || below == points_.end()
                           ? SlopeBeyond(from)
                           : (below[-1].level - from.level) / (from.place - below[-1].place);
  return axis_.ValueNear(from.place + (from.level - level) / slope, within / slope);
}

std::optional<double> CrossingSearch::Next() const {
  if (points_.empty() || accepted_ == kMostAimedPoints || lower_bounds_ == kMostLowerBounds)
    return std::nullopt;
  // At twice its half-width from the target, a point's interval nearly always clears it.
  const double margin = 2 * width_;
  const auto is_close = [&](const Measured* limit) {
    return limit != nullptr && std::abs(limit->level) <= 2 * margin;
  };
  const Limits limits = FindLimits();
  std::vector<int> sides;
  if (!is_close(limits.cleaner)) sides.push_back(-1);
  if (!is_close(limits.noisier)) sides.push_back(1);
  // A limit that is missing comes first, and otherwise the one that is further off.
  if (limits.cleaner != nullptr &&
      (limits.noisier == nullptr || limits.noisier->level > -limits.cleaner->level))
    std::ranges::reverse(sides);
  const double highest = std::log((1 + 1 / target_) / 2);  // Half way to a rate of 1.
  for (const int side : sides) {
    // A point that is there already did not clear the rate, so the next lies further out.
    for (const double margins : {1.0, 1.5, 2.0}) {
      const double value = ValueAt(std::min(highest, side * margins * margin), margin / 4);
      if (std::ranges::count(points_, value, &Measured::value) == 0) return value;
    }
  }
  return std::nullopt;
}

CrossingSearch::Crossing CrossingSearch::crossing() const {
  const auto [noisier, cleaner] = FindLimits();
  Crossing crossing;
  if (noisier != nullptr) crossing.noisier = noisier->value;
  if (cleaner != nullptr) crossing.cleaner = cleaner->value;
  if (noisier == nullptr || cleaner == nullptr) return crossing;
  // A lower bound between the limits would draw the figure towards the noisier side.
  const Measured* above = noisier;
  const Measured* below = noisier + 1;
  for (; below->level > 0 || below->rate.lower_bound; ++below) {
    if (below->level > 0) above = below;
  }
  const double part = above->level / (above->level - below->level);
  const double within = (cleaner->place - noisier->place) / 40;
  const double value = axis_.ValueNear(std::lerp(above->place, below->place, part), within);
  crossing.value = std::clamp(value, std::min(noisier->value, cleaner->value),
                              std::max(noisier->value, cleaner->value));
  return crossing;
}

}  // namespace subfloor
