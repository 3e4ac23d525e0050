#include "worker/design/labels/fer_model.h"

#include <cmath>

#include "worker/channel/tilt.h"

namespace subfloor {
namespace {

// Slopes to fall back on when the measured classes say little: an unsatisfied check makes a word
// several times easier to escape.
constexpr std::array kUsualFit = {0.0, 0.0, -1.5};
// Their weights in the fit, where a well-measured class has 1. Nothing is assumed about the
// constant term, whose tiny weight only keeps the system solvable.
constexpr std::array kTrustInUsualFit = {1e-6, 0.5, 0.5};

std::array<double, 3> Terms(const SetClass& set_class) {
  return {1, static_cast<double>(set_class.a), static_cast<double>(set_class.b)};
}

// How far to believe a class's own figure. A small fraction of the FER comes from few trials, so a
// class with a thousandth of it is half believed. That point is a rough choice.
double Trust(double fraction) { return fraction / (fraction + 1e-3); }

}  // namespace

FerModel::FerModel(const Field& field, const FrameSampler& sampler,
                   const std::map<SetClass, ClassContribution>& measured) {
  const int order = field.q() - 1;
  std::vector<double> factors(order);
  for (int log = 0; log < order; ++log) {
    // Symbols may lie differently across cells; these variables cover every way.
    for (int v = 0; v < sampler.site_bits(); ++v) {
      std::vector<Feature> features;
      AppendFeatures(WrongWord{{v, field.Power(log)}}, field.bits(), sampler, features);
      double product = 1;
      for (const Feature feature : features) {
        product *= sampler.Moment(feature & ((1 << sampler.site_bits()) - 1), 0.5);
      }
      factors[log] += std::max(product, 1e-30) / sampler.site_bits();
    }
    mean_value_factor_ += factors[log] / order;
  }
  for (int log = 0; log < 3 * order; ++log) {
    value_factors_.push_back(static_cast<float>(factors[log % order] / mean_value_factor_));
  }

  for (const auto& [set_class, contribution] : measured) total_fer_ += contribution.fer;
  // Weighted least squares, drawn towards the usual slopes, by Gaussian elimination.
  std::array<std::array<double, 4>, 3> system{};
  for (size_t i = 0; i < 3; ++i) {
    system[i][i] = kTrustInUsualFit[i];
    system[i][3] = kTrustInUsualFit[i] * kUsualFit[i];
  }
  for (const auto& [set_class, contribution] : measured) {
    if (contribution.fer <= 0) continue;
    const std::array<double, 3> terms = Terms(set_class);
    for (size_t i = 0; i < 3; ++i) {
      const double weight = Trust(contribution.fer / total_fer_) * terms[i];
      for (size_t k = 0; k < 3; ++k) system[i][k] += weight * terms[k];
      system[i][3] += weight * std::log(contribution.fer / contribution.union_bound);
    }
  }
  for (size_t pivot = 0; pivot < 3; ++pivot) {
    for (size_t i = 0; i < 3; ++i) {
      const double factor = i == pivot ? 0 : system[i][pivot] / system[pivot][pivot];
      for (size_t k = 0; k < 4; ++k) system[i][k] -= factor * system[pivot][k];
    }
  }
  for (size_t i = 0; i < 3; ++i) fit_[i] = system[i][3] / system[i][i];

  for (const auto& [set_class, contribution] : measured) {
    if (contribution.fer <= 0) continue;
    // A class that the fit expects much of, and that gave little, is believed too.
    const double expected = std::exp(Fitted(set_class)) * contribution.union_bound;
    const double trust = Trust(std::max(contribution.fer, expected / 10) / total_fer_);
    log_factors_[set_class] = trust * std::log(contribution.fer / contribution.union_bound) +
                              (1 - trust) * Fitted(set_class);
  }
}

// No word fails more often than its Bhattacharyya bound allows a codeword to.
double FerModel::Fitted(const SetClass& set_class) const {
  return std::min(0.0, fit_[0] + fit_[1] * set_class.a + fit_[2] * set_class.b);
}

double FerModel::Price(const SetClass& set_class) const {
  const auto found = log_factors_.find(set_class);
  const double log_factor = found != log_factors_.end() ? found->second : Fitted(set_class);
  return std::exp(log_factor + set_class.a * std::log(mean_value_factor_)) / total_fer_;
}

}  // namespace subfloor
