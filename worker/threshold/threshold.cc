#include "worker/threshold/threshold.h"

#include <cmath>

#include "common/stats/normal.h"
#include "worker/threshold/densities.h"
#include "worker/threshold/gaussian_messages.h"

namespace subfloor {
namespace {

// A message is one number, which mixes as a mean.
struct ScalarRules {
  using Message = double;
  using Sum = double;
  using Parity = double;

  static void Mix(double& mixture, double weight, double part) { mixture += weight * part; }
};

// A message and a sum are the chance of an erasure, and a parity the chance of none.
struct ErasureRules : ScalarRules {
  double erasure;

  static double Silent() { return 1; }
  double Channel(int copies, int /*iteration*/) const { return std::pow(erasure, copies); }
  static double SumOf(double message) { return message; }
  static double Add(double x, double y) { return x * y; }
  static double ToCheck(double sum) { return sum; }
  static double Certain() { return 1; }
  static double ParityOf(double message) { return 1 - message; }
  static double Join(double x, double y) { return x * y; }
  static double ToVariable(double parity, int /*iteration*/) { return 1 - parity; }
  static double Errors(double sum) { return sum; }
};

// A message is its information, and a sum its variance. A parity is the variance of the LLR that
// tells what the message does not.
struct ExitRules : ScalarRules {
  double variance;

  static double Silent() { return 0; }
  double Channel(int copies, int /*iteration*/) const { return copies * variance; }
  static double SumOf(double message) { return VarianceOf(message); }
  static double Add(double x, double y) { return x + y; }
  static double ToCheck(double sum) { return InformationOf(sum); }
  static double Certain() { return 0; }
  static double ParityOf(double message) { return VarianceOf(1 - message); }
  static double Join(double x, double y) { return x + y; }
  static double ToVariable(double parity, int /*iteration*/) { return 1 - InformationOf(parity); }
  static double Errors(double sum) { return NormalTail(std::sqrt(sum) / 2); }
};

template <typename Rules>
bool DecodesBy(const Rules& rules, const Ensemble& ensemble, const EvolutionPlan& plan) {
  return Evolution<Rules>(ensemble, rules).Decodes(plan);
}

}  // namespace

// EXIT knows nothing of a wrong scale or a tight clip.
EvolutionMethod EvolutionMethodFor(const Channel& channel, const DecoderSettings& decoder) {
  const auto* cells = std::get_if<CellChannel>(&channel);
  if (cells != nullptr && cells->erases) return EvolutionMethod::kErasures;
  if (DensityRules::IsOnOwnIntegers(decoder)) return EvolutionMethod::kIntegers;
  const bool ideal = decoder.algorithm == Algorithm::kSumProduct &&
                     EffectiveClip(decoder, 2) >= EffectiveClip({}, 2);
  return cells == nullptr && ideal && std::get<AwgnChannel>(channel).llr_scale == 1
             ? EvolutionMethod::kExit
             : EvolutionMethod::kGrid;
}

bool Decodes(const Ensemble& ensemble, const Channel& channel, const DecoderSettings& decoder,
             const EvolutionPlan& plan) {
  const EvolutionMethod method = EvolutionMethodFor(channel, decoder);
  if (method == EvolutionMethod::kErasures)
    return DecodesBy(ErasureRules{{}, std::get<CellChannel>(channel).transition[0][1]}, ensemble,
                     plan);
  if (method == EvolutionMethod::kExit)
    return DecodesBy(ExitRules{{}, 4 / std::pow(std::get<AwgnChannel>(channel).sigma, 2)}, ensemble,
                     plan);
  return DecodesBy(DensityRules(channel, decoder), ensemble, plan);
}

std::optional<double> NoisiestWhere(const Axis& axis, const std::function<bool(double)>& holds) {
  // No code decodes below the first of these Eb/N0, and BPSK needs none above the second.
  constexpr double kNoisiestDb = -2;
  constexpr double kCleanestDb = 14;
  constexpr double kRange = 1e5;
  const double clean_end =
      axis.in_db ? kCleanestDb : std::log(std::max(axis.low, axis.high / kRange));
  const double noisy_end = axis.in_db ? kNoisiestDb : std::log(axis.high);
  const auto value_at = [&](double place) { return axis.in_db ? place : std::exp(place); };
  double clean = clean_end;
  double noisy = noisy_end;
  while (std::abs(clean - noisy) > (axis.in_db ? 1e-3 : 1e-4)) {
    const double middle = (clean + noisy) / 2;
    (holds(value_at(middle)) ? clean : noisy) = middle;
  }
  if (clean == clean_end || noisy == noisy_end) return std::nullopt;
  return value_at((clean + noisy) / 2);
}

}  // namespace subfloor
