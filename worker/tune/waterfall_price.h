#pragma once

#include <optional>
#include <vector>

#include "worker/tune/walkers.h"

namespace subfloor {

// The decoder that was given, where it fails often.
struct Waterfall {
  Experiment given;
  double fer = 0;
  double allowed = 0;  // The log of the factor by which that may rise.
};

// Sets the price of the waterfall in a descent by feedback, so that the decoder at the mean ends at
// the limit, or below it with a price of 0. `code` and `waterfall` outlive it.
class WaterfallPrice {
 public:
  // `rate` is that of the descent.
  WaterfallPrice(const Code& code, const Waterfall& waterfall, double pull, double rate,
                 NoiseKey key);

  // Decodes the same fresh frames by the given decoder and by `at_mean`. Returns the seconds that
  // took by the cost model. Throws Stopped.
  double Measure(Experiment at_mean, const std::stop_token& stop);

  // Those that are to meet the next pool, or null if the waterfall is free for now.
  Walkers* walkers();
  // Ends that pool. Returns the cost of each of its decoders.
  std::vector<double> Costs();

  // How far each step is to lower the log of the waterfall's FER, without the part that only damps.
  // The price itself is not kept, since one that suits a flat place is far too high at a steep one.
  double pull() const { return pull_; }

 private:
  double Gain() const;
  double PriceNow() const;

  const Code& code_;
  const Waterfall& waterfall_;
  double pull_;
  double rate_;
  NoiseKey key_;
  GaussianSource source_;
  uint64_t draws_ = 0;
  std::optional<Walkers> walkers_;
  double recent_excess_ = 0;
  // The squared gradient of the log of the FER, in units of the spreads.
  std::optional<double> sensitivity_;
};

}  // namespace subfloor
