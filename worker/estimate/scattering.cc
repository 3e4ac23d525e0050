#include "worker/estimate/scattering.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/estimate/sampling.h"

namespace subfloor {
namespace {

// At this tilt a site is as likely to favour its wrong pattern as the one sent.
constexpr double kHalfWay = 0.5;

}  // namespace

Scattering::Scattering(const Code& code, FrameSampler& sampler, std::span<const double> means)
    : sampler_(sampler),
      sites_((code.sent() * code.field().bits() + sampler.site_bits() - 1) / sampler.site_bits()) {
  for (const double mean : means) chances_.push_back(std::min(0.5, mean / sites_));
  double sum = 0;
  for (int pattern = 1; pattern < (code.q() == 3 ? 3 : 1 << sampler.site_bits()); ++pattern)
    running_.push_back(sum += std::max(sampler.Moment(pattern, kHalfWay), 1e-250));
}

void Scattering::Scatter(size_t component, SeededRandom& random) {
  const double log_untouched = std::log1p(-chances_[component]);
  for (double site = -1;;) {
    site += 1 + std::floor(std::log1p(-random.Unit()) / log_untouched);
    if (site >= sites_) return;
    const auto pattern = static_cast<Feature>(
        1 +
        std::upper_bound(running_.begin(), running_.end() - 1, random.Unit() * running_.back()) -
        running_.begin());
    sampler_.Tilt(static_cast<Feature>(site) << sampler_.site_bits() | pattern, kHalfWay,
                  random.Unit());
  }
}

void Scattering::Densities(const float* ratios, size_t stride, std::span<double> densities) const {
  // Each site's factor is at least 1/2, so this many cannot underflow. A product that overflows is
  // past the largest density in any case.
  constexpr int kSitesInProduct = 256;
  std::vector<double> products(chances_.size(), 1);
  std::ranges::fill(densities, 0);
  const size_t site_stride = stride << sampler_.site_bits();
  const double scale = 1 / running_.back();
  for (int site = 0; site < sites_; ++site, ratios += site_stride) {
    double tilted = 0;
    for (size_t pattern = 1; pattern <= running_.size(); ++pattern)
      tilted += std::exp(kHalfWay * ratios[pattern * stride]);
    const double excess = tilted * scale - 1;
    for (size_t i = 0; i < products.size(); ++i) products[i] *= 1 + chances_[i] * excess;
    if ((site + 1) % kSitesInProduct != 0 && site + 1 < sites_) continue;
    for (size_t i = 0; i < products.size(); ++i)
      densities[i] += std::log(std::exchange(products[i], 1));
  }
  for (double& density : densities) density = std::exp(std::min(density, kLargestLogDensity));
}

}  // namespace subfloor
