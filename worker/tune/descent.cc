#include "worker/tune/descent.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/stats/weights.h"

namespace subfloor {
namespace {

// Those of each walker in a step.
constexpr size_t kMoves = 8;
constexpr size_t kLargestPool = 32;
// The length of a step, as a multiple of the natural gradient, for the means and for the spreads.
constexpr double kRate = 1.5;
constexpr double kRateOfSpread = 0.2;
// The spreads settle where they raise the log of the pool's FER by about this much.
constexpr double kCostOfSpread = 0.4;
// Twice the iterations have to bring the floor down to this power of a half, as they halve the
// throughput.
constexpr double kPriceOfIterations = 1;

// Some of the failures, each as often as its weight says.
std::vector<Walkers::Noise> Resample(std::span<const WeightedFailure> failures,
                                     SeededRandom& random) {
  double total = 0;
  for (const WeightedFailure& failure : failures) total += RoundedToBits(failure.weight, 8);
  std::vector<Walkers::Noise> frames;
  double running = random.Unit();
  for (const WeightedFailure& failure : failures) {
    if (total > 0) running += Walkers::kUsual * RoundedToBits(failure.weight, 8) / total;
    if (running < static_cast<double>(frames.size() + 1)) continue;
    frames.resize(static_cast<size_t>(running), std::make_shared<AlignedVector<float>>(
                                                    failure.noise.begin(), failure.noise.end()));
  }
  return frames;
}

class Descent {
 public:
  Descent(const Code& code, const SettingsSpace& space, TuningState state, const DescentPlan& plan,
          const std::stop_token& stop)
      : code_(code),
        space_(space),
        plan_(plan),
        stop_(stop),
        random_(plan.seed),
        of_pools_(CounterRandom(FreshKey())),
        of_plain_(CounterRandom(FreshKey())),
        done_{std::move(state)} {
    for (size_t i = 0; i < done_.state.spread.size(); ++i) {
      if (done_.state.spread[i] > 0) free_.push_back(i);
    }
  }

  Descended Run(std::span<const WeightedFailure> failures) {
    std::vector<Walkers::Noise> frames = Resample(failures, random_);
    if (frames.empty() || free_.empty()) return done_;
    Walkers floor(std::move(frames), FreshKey());
    if (plan_.waterfall)
      waterfall_.emplace(code_, *plan_.waterfall, done_.state.price, kRate, FreshKey());
    // A few settings soon reach the best that one harvest can show.
    const auto most_steps = static_cast<int>(20 * (free_.size() + 1));
    std::vector<std::vector<double>> path;
    do {
      Step(floor);
      path.push_back(done_.state.mean);
    } while (++done_.steps < most_steps && done_.seconds * (1 + 0.5 / done_.steps) < plan_.seconds);
    // The mean wanders about its best place, and its last third is closer to that than its end.
    const auto last = std::span(path).last((path.size() + 2) / 3);
    for (const size_t i : free_) {
      double sum = 0;
      for (const std::vector<double>& mean : last) sum += mean[i];
      done_.state.mean[i] = sum / static_cast<double>(last.size());
    }
    if (waterfall_) done_.state.price = waterfall_->pull();
    return done_;
  }

 private:
  NoiseKey FreshKey() { return {random_.Next(), random_.Next()}; }

  static Experiment With(const TunedDecoder& tuned, const Experiment& at) {
    return {tuned.Behind(at.channel), tuned.decoder, at.noise};
  }

  // The log of the iterations that it takes for some plain frames, which are the same for a pool.
  double LogIterations(NoiseDecoder& decoder) {
    constexpr size_t kFrames = Walkers::kUsual / 2;
    AlignedVector<float> noise(decoder.normals());
    const auto draw = [&](size_t frame) {
      of_plain_.Draw(kFrames * done_.steps + frame, noise);
      return std::span<const float>(noise);
    };
    double iterations = 0;
    decoder.Run(
        kFrames, draw, [&](const Decoded& of) { iterations += of.iterations; }, stop_);
    return RoundedToBits(std::log(iterations), 20);
  }

  // The log of each one's cost, up to a constant.
  std::vector<double> CostsOf(std::span<const TunedDecoder> pool, Walkers& floor) {
    if (waterfall_) {
      done_.seconds +=
          waterfall_->Measure(With(space_.At(done_.state.mean), plan_.waterfall->given), stop_);
    }
    Walkers* guards = waterfall_ ? waterfall_->walkers() : nullptr;
    std::vector<double> costs;
    for (size_t k = 0; k < pool.size(); ++k) {
      const auto moves =
          static_cast<int>((k + 1) * kMoves / pool.size() - k * kMoves / pool.size());
      std::optional<NoiseDecoder> decoder(std::in_place, code_, With(pool[k], plan_.floor));
      floor.Meet(*decoder, moves, stop_);
      if (waterfall_) {
        done_.seconds += decoder->seconds();
        decoder.emplace(code_, With(pool[k], plan_.waterfall->given));
      }
      if (guards != nullptr) guards->Meet(*decoder, moves, stop_);
      costs.push_back(kPriceOfIterations * LogIterations(*decoder));
      done_.seconds += decoder->seconds();
    }
    const double mean =
        std::accumulate(costs.begin(), costs.end(), 0.0) / static_cast<double>(costs.size());
    for (size_t k = 0; const double excess : floor.Excesses()) costs[k++] += excess - mean;
    if (guards != nullptr)
      std::ranges::transform(costs, waterfall_->Costs(), costs.begin(), std::plus());
    return costs;
  }

  // The pool is made of opposite pairs, whose difference holds no curvature.
  void Step(Walkers& floor) {
    TuningState& state = done_.state;
    const size_t size = std::clamp(4 * free_.size(), kMoves, kLargestPool);
    AlignedVector<float> normals(RoundUp(size / 2 * free_.size(), GaussianSource::kGroup));
    of_pools_.Draw(done_.steps, normals);
    const auto deviation = [&](size_t k, size_t j) {
      return (k % 2 == 0 ? 1.0 : -1.0) * normals[k / 2 * free_.size() + j];
    };
    std::vector<TunedDecoder> pool;
    for (size_t k = 0; k < size; ++k) {
      std::vector<double> point = state.mean;
      for (size_t j = 0; j < free_.size(); ++j)
        point[free_[j]] += state.spread[free_[j]] * deviation(k, j);
      pool.push_back(space_.At(point));
    }
    const std::vector<double> costs = CostsOf(pool, floor);
    for (size_t j = 0; j < free_.size(); ++j) {
      double slope = 0;
      double curvature = 0;
      for (size_t k = 0; k < size; ++k) {
        slope += costs[k] * deviation(k, j) / static_cast<double>(size);
        curvature += costs[k] * std::pow(deviation(k, j), 2) / static_cast<double>(size);
      }
      Move(free_[j], slope, curvature);
    }
  }

  // Both are of the log of the cost, in units of the coordinate's spread.
  void Move(size_t i, double slope, double curvature) {
    double& mean = done_.state.mean[i];
    double& spread = done_.state.spread[i];
    mean -= spread * std::clamp(kRate * slope, -1.0, 1.0);
    const double wanted = 2 * kCostOfSpread / static_cast<double>(free_.size() + 1);
    spread = std::clamp(spread * (1 + kRateOfSpread * std::clamp(wanted - curvature, -1.0, 1.0)),
                        space_.first_spread(i) / 4, 2 * space_.first_spread(i));
  }

  const Code& code_;
  const SettingsSpace& space_;
  const DescentPlan& plan_;
  const std::stop_token& stop_;
  SeededRandom random_;
  GaussianSource of_pools_;
  GaussianSource of_plain_;
  std::vector<size_t> free_;
  std::optional<WaterfallPrice> waterfall_;
  Descended done_;
};

}  // namespace

Descended Descend(const Code& code, const SettingsSpace& space, TuningState state,
                  std::span<const WeightedFailure> failures, const DescentPlan& plan,
                  const std::stop_token& stop) {
  return Descent(code, space, std::move(state), plan, stop).Run(failures);
}

}  // namespace subfloor
