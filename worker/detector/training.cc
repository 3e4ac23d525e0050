#include "worker/detector/training.h"

#include <algorithm>
#include <cmath>

#include "common/stats/least_squares.h"
#include "common/stop_scope.h"
#include "worker/channel/recording/recording_sampler.h"
#include "worker/detector/sector_detector.h"

namespace subfloor {
namespace {

// The keys are fixed, so that the receiver depends on the medium alone, and differ, so that it is
// not measured on its training data.
constexpr NoiseKey kTrainingKey{1, 0};
constexpr NoiseKey kMeasuringKey{2, 0};
// Half a million samples in all, which is about 2000 for each pattern of the largest trellis.
constexpr int kTrainingLength = 1 << 15;
constexpr int kTrainingRuns = 16;
// Float samples resolve no less.
constexpr double kLeastVariance = 1e-9;

double Wanted(const std::vector<double>& target, int pattern) {
  double sum = 0;
  for (size_t j = 0; j < target.size(); ++j)
    sum += (pattern >> j & 1) != 0 ? -target[j] : target[j];
  return sum;
}

// Calls visit(sample, pattern) all along the training runs.
template <typename Visit>
void ForEachSample(const Medium& medium, const std::vector<float>& equaliser, int memory,
                   const Visit& visit) {
  ReadBack track(medium, kTrainingLength, kTrainingKey);
  std::vector<float> samples(kTrainingLength);
  for (int run = 0; run < kTrainingRuns; ++run) {
    ThrowIfStopped();
    track.Draw(run);
    track.Equalise(equaliser, samples.data());
    for (int i = ReadBack::kEdge; i < kTrainingLength - ReadBack::kEdge; ++i) {
      visit(&samples[i], PatternAt(track.levels() + i, memory));
    }
  }
}

std::vector<float> TrainEqualiser(const Medium& medium, int taps) {
  const std::vector<double> target = medium.UnitTarget();
  LeastSquares fit(taps);
  std::vector<double> terms(taps);
  ForEachSample(medium, {1}, static_cast<int>(target.size()) - 1,
                [&](const float* sample, int pattern) {
                  for (int t = 0; t < taps; ++t) terms[t] = sample[taps / 2 - t];
                  fit.Add(terms, Wanted(target, pattern));
                });
  const std::vector<double> weights = fit.Solve().weights;
  return {weights.begin(), weights.end()};
}

// A trellis has at least two states.
int MemoryOf(const Medium& medium, int order) {
  return std::max(1, static_cast<int>(medium.target.size()) - 1 + order);
}

Trellis WhiteTrellis(const Medium& medium, const std::vector<float>& equaliser) {
  const std::vector<double> target = medium.UnitTarget();
  Trellis trellis{.memory = MemoryOf(medium, 0), .order = 0, .branches = {}};
  double squares = 0;
  double count = 0;
  ForEachSample(medium, equaliser, trellis.memory, [&](const float* sample, int pattern) {
    squares += std::pow(*sample - Wanted(target, pattern), 2);
    ++count;
  });
  const double variance = medium.ideal ? std::pow(medium.NoiseSigma(), 2) : squares / count;
  for (int pattern = 0; pattern < trellis.patterns(); ++pattern) {
    trellis.branches.push_back(static_cast<float>(Wanted(target, pattern)));
    trellis.branches.push_back(static_cast<float>(std::max(variance, kLeastVariance)));
  }
  return trellis;
}

Trellis PredictingTrellis(const Medium& medium, const std::vector<float>& equaliser, int order) {
  Trellis trellis{.memory = MemoryOf(medium, order), .order = order, .branches = {}};
  std::vector<LeastSquares> fits(trellis.patterns(), LeastSquares(order + 1));
  std::vector<double> terms(order + 1, 1);
  ForEachSample(medium, equaliser, trellis.memory, [&](const float* sample, int pattern) {
    for (int k = 1; k <= order; ++k) terms[k] = sample[-k];
    fits[pattern].Add(terms, *sample);
  });
  for (const LeastSquares& of_pattern : fits) {
    const auto [weights, variance] = of_pattern.Solve();
    trellis.branches.insert(trellis.branches.end(), weights.begin(), weights.end());
    trellis.branches.push_back(static_cast<float>(std::max(variance, kLeastVariance)));
  }
  return trellis;
}

}  // namespace

RecordingChannel Train(const Medium& medium, const ReceiverPlan& plan) {
  RecordingChannel channel{.medium = medium, .equaliser = {1}, .trellis = {}};
  if (!medium.ideal) channel.equaliser = TrainEqualiser(medium, plan.equaliser_taps);
  channel.trellis = plan.predictor_taps
                        ? PredictingTrellis(medium, channel.equaliser, *plan.predictor_taps)
                        : WhiteTrellis(medium, channel.equaliser);
  return channel;
}

RawErrors MeasureRawErrors(const RecordingChannel& channel) {
  // A million bits in all, which give about 100 errors at a raw error rate of 1e-4.
  constexpr int kBits = 512;
  constexpr int kSectors = 2048;
  constexpr double kAllBits = 1.0 * kBits * kSectors;
  const std::unique_ptr<FrameSampler> sampler = MakeRecordingSampler(channel, kBits, kMeasuringKey);
  SectorDetector detector(channel.trellis, kBits);
  std::vector<ReadSector> sectors(detector.lanes(), ReadSector(detector.sector()));
  double errors = 0;
  double squares = 0;
  for (int frame = 0; frame < kSectors;) {
    ThrowIfStopped();
    std::vector<ReadSector*> batch;
    for (ReadSector& sector : sectors) {
      sampler->Draw(frame++);
      sampler->Emit(batch.emplace_back(&sector)->input());
    }
    detector.Detect(batch);
    for (const ReadSector& sector : sectors) {
      const auto wrong = static_cast<double>(
          std::ranges::count_if(sector.heard, [](float odds) { return odds >= 1; }));
      errors += wrong;
      squares += wrong * wrong;
    }
  }
  if (errors == 0) return {0, RateInterval(0, kBits * kSectors)};
  return {errors / kAllBits, WeightedInterval(errors, squares, squares / errors, kAllBits)};
}

}  // namespace subfloor
