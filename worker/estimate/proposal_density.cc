#include "worker/estimate/proposal_density.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "common/stats/weights.h"

namespace subfloor {
namespace {

// To draw a frame again and find its log ratios and its scattered densities.
constexpr double kSecondsForRatio = 8e-9;
constexpr double kSecondsForGrowth = 0.25e-6;

}  // namespace

ProposalDensity::ProposalDensity(const Code& code, const Experiment& experiment,
                                 FrameSampler& sampler, const Mixture& listed,
                                 const Proposal& proposal)
    : sampler_(sampler),
      listed_(listed),
      memoryless_(!std::holds_alternative<RecordingChannel>(experiment.channel)),
      first_scattered_(first_planted() + proposal.planted.classes.size() * kPlantedTilts.size()),
      allocation_(proposal.allocation),
      ratios_(sampler.features() * (listed.classes() == 0 ? 1 : Mixture::kBatch)) {
  const std::vector<PlantedClass>& planted = proposal.planted.classes;
  const size_t components = first_scattered_ + proposal.scattered.size();
  if (allocation_.size() != components || (components > first_planted() && !memoryless_) ||
      (!planted.empty() &&
       std::ssize(proposal.planted.value_weights) != (code.q() == 2 ? 0 : code.q() - 1))) {
    throw std::invalid_argument("the proposal does not fit the code, the channel or the words");
  }
  ScaleToSumOne(allocation_);
  if (!planted.empty()) planting_.emplace(code, sampler, proposal.planted);
  if (!proposal.scattered.empty()) scattering_.emplace(code, sampler, proposal.scattered);

  int largest = 0;
  for (size_t i = 0; i < listed.classes(); ++i) largest = std::max(largest, listed.SizeOfClass(i));
  for (size_t i = 0; i < listed.classes(); ++i)
    is_largest_.insert(is_largest_.end(), kTilts.size(), listed.SizeOfClass(i) == largest);
  for (const PlantedClass& of : planted)
    is_largest_.insert(is_largest_.end(), kPlantedTilts.size(), of.a == planted.back().a);
  is_largest_.resize(components);
}

double ProposalDensity::TiltTowardsWord(size_t component, SeededRandom& random) {
  const std::span<const Feature> word = listed_.Choose(component, random);
  double sum = 0;
  for (const Feature feature : word)
    sum += sampler_.Tilt(feature, listed_.TiltOf(component), random.Unit());
  if (memoryless_) return listed_.Term(component, word, sum, {});
  // Where sites overlap, their ratios are known only once all are drawn.
  const TiltFactors factors = sampler_.LogRatios(ratios_.data(), 1);
  for (const Feature feature : word) sum += ratios_[feature];
  return listed_.Term(component, word, sum, factors);
}

double ProposalDensity::ScatteredDensity() {
  std::vector<double> densities(allocation_.size() - first_scattered_);
  sampler_.LogRatios(ratios_.data(), 1);
  scattering_->Densities(ratios_.data(), 1, densities);
  seconds_ += kSecondsForRatio * static_cast<double>(sampler_.features());
  return std::inner_product(densities.begin(), densities.end(), &allocation_[first_scattered_],
                            0.0);
}

std::vector<ProposalDensity::AtFrame> ProposalDensity::At(
    size_t frames, const std::function<double(size_t)>& draw) {
  // The list is scanned for all the frames at once.
  const size_t stride = first_planted() > 0 ? Mixture::kBatch : 1;
  std::vector<AtFrame> at(frames, {std::vector<double>(allocation_.size())});
  std::vector<Mixture::Frame> drawn;
  for (size_t i = 0; i < frames; ++i) {
    float* ratios = &ratios_[i % stride];
    const std::span<double> densities = at[i].components;
    const double least_density = draw(i);
    drawn.push_back({sampler_.LogRatios(ratios, stride), least_density, densities});
    const std::span<double> planted =
        densities.subspan(first_planted(), first_scattered_ - first_planted());
    if (planting_) at[i].planting_counted = planting_->Densities(ratios, stride, planted);
    if (scattering_) scattering_->Densities(ratios, stride, densities.subspan(first_scattered_));
  }
  seconds_ += kSecondsForRatio * static_cast<double>(frames * sampler_.features());
  if (frames > 0) seconds_ += listed_.AddDensities(allocation_, ratios_, drawn);
  return at;
}

void ProposalDensity::Describe(const AtFrame& frame, WeightedFailure& failure) const {
  for (size_t c = 0; c < frame.components.size(); ++c) {
    const double term = allocation_[c] * frame.components[c];
    failure.density += term;
    if (!is_largest_[c]) failure.density_of_smaller += term;
  }
}

double ProposalDensity::planting_seconds() const {
  return planting_ ? kSecondsForGrowth * static_cast<double>(planting_->followed()) : 0;
}

}  // namespace subfloor
