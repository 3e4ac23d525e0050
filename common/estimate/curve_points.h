#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "common/estimate/axis.h"
#include "common/estimate/cost.h"

namespace subfloor {

// Picks the points of a curve on a channel's axis, each from the rates at those before it. It first
// looks for an FER near 0.1 with short probes, and then aims to fall a decade or two at each step.
class CurvePoints {
 public:
  // `bits` is the length of a frame, which says how steep the waterfall will be. The steps grow if
  // the work suffices for only a few points, `affordable` of them.
  CurvePoints(Axis axis, int bits, double down_to, double affordable = HUGE_VAL);

  // Where to measure next, or nothing once the curve is complete or the axis has ended.
  std::optional<double> next() const { return next_; }

  // Whether that is a probe, which needs only a few hundred frames and is no part of the curve.
  bool probing() const { return probing_; }

  // The rate at that place, or 0 if nothing failed.
  void Accept(double fer);

  // Once the probing is over: next() and a few places that follow it in equal steps,
  // to be measured side by side. They are fewer if the work is short.
  std::vector<double> Wave() const;
  // Takes the rates of that wave. Returns which of them the curve needs, since a guess may lie past
  // its end, or too close to the point before or too far from it.
  std::vector<bool> AcceptWave(std::span<const double> fers);
  // Takes a better rate for the last point.
  void Correct(double fer);

  // The curve then starts at the noisiest place that was too clean, if there was one.
  void EndProbing();

  // Once the probing is over: `count` places from next() on towards `end`, without that. They lie
  // closer together at the start, where a curve bends.
  std::vector<double> Towards(double end, int count) const;

  // About how many points are to come, the next one included.
  double points_left() const;

 private:
  struct Measured {
    double place;
    double fer;
  };

  void AcceptProbe(Measured probe);
  void PlaceNext();

  Axis axis_;
  double down_to_;
  double decades_;  // That a step aims to fall.
  double first_step_;
  double wave_;   // The most places in one.
  double reach_;  // Of the next probe, until one lies on either side.
  std::optional<double> next_;
  bool probing_ = true;
  int probes_ = 0;
  std::optional<Measured> too_noisy_;
  std::optional<Measured> too_clean_;
  double too_clean_value_ = 0;
  std::vector<Measured> points_;
};

// At how many places, from 1 to `most`, two codes are to be compared between their waterfall and
// the rate `fer`, if that may take `seconds`.
int CountComparedPoints(double fer, double seconds, const DecodingCost& cost, int most);

}  // namespace subfloor
