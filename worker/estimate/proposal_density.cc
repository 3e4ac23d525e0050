#include "worker/estimate/proposal_density.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace subfloor {

ProposalDensity::ProposalDensity(const Code& code, const Experiment& experiment,
                                 FrameSampler& sampler, const WordList& words,
                                 const Proposal& proposal)
    : sampler_(sampler),
      proposal_(proposal),
      first_planted_(words.size() * kTilts.size()),
      first_scattered_(first_planted_ + proposal.planted.size() * kPlantedTilts.size()),
      listed_(code.field(), sampler, words, std::vector<ByTilt>(words.size(), {1, 1, 1, 1, 1, 1})),
      ratios_(sampler.features() * (words.empty() ? 1 : Mixture::kBatch)) {
  const size_t components = first_scattered_ + proposal.scattered.size();
  const bool memoryless = !std::holds_alternative<RecordingChannel>(experiment.channel);
  if (proposal.allocation.size() != components || proposal.ownership.size() != components ||
      (components > first_planted_ && !memoryless) || (!proposal.planted.empty() && code.q() > 2)) {
    throw std::invalid_argument("the proposal does not fit the code, the channel or the words");
  }
  if (!proposal.planted.empty()) planting_.emplace(code, sampler, proposal.planted);
  if (!proposal.scattered.empty()) scattering_.emplace(code, sampler, proposal.scattered);

  for (const auto& [set_class, symbols] : words)
    is_largest_.insert(is_largest_.end(), kTilts.size(), set_class.a > proposal.complete_to_a);
  for (const PlantedClass& planted : proposal.planted)
    is_largest_.insert(is_largest_.end(), kPlantedTilts.size(),
                       planted.a == proposal.planted.back().a);
  is_largest_.resize(components);
}

double ProposalDensity::OwnDensity(Mixture::Choice choice) {
  choice.factors = sampler_.LogRatios(ratios_.data(), 1);
  return std::exp(std::min(listed_.LogOwnTerm(choice, ratios_.data(), 1), kLargestLogDensity)) *
         static_cast<double>(first_planted_);
}

double ProposalDensity::ScatteredDensity(std::span<const double> allocation) {
  std::vector<double> densities(proposal_.scattered.size());
  sampler_.LogRatios(ratios_.data(), 1);
  scattering_->Densities(ratios_.data(), 1, densities);
  return std::inner_product(densities.begin(), densities.end(), &allocation[first_scattered_], 0.0);
}

std::vector<ProposalDensity::AtFrame> ProposalDensity::At(
    size_t frames, const std::function<Mixture::Choice(size_t)>& draw) {
  // The list is scanned for all the frames at once.
  const size_t stride = first_planted_ > 0 ? Mixture::kBatch : 1;
  std::vector<AtFrame> at(frames, {std::vector<double>(proposal_.allocation.size())});
  std::vector<Mixture::Choice> choices;
  for (size_t i = 0; i < frames; ++i) {
    float* ratios = &ratios_[i % stride];
    choices.push_back(draw(i));
    choices.back().factors = sampler_.LogRatios(ratios, stride);
    const std::span<double> densities = at[i].components;
    const std::span<double> planted =
        densities.subspan(first_planted_, first_scattered_ - first_planted_);
    if (planting_) at[i].planting_counted = planting_->Densities(ratios, stride, planted);
    if (scattering_) scattering_->Densities(ratios, stride, densities.subspan(first_scattered_));
  }
  if (first_planted_ == 0) return at;
  const std::vector<std::vector<ByTilt>> terms = listed_.Densities(ratios_, choices);
  for (size_t i = 0; i < frames; ++i) {
    // The mixture gives each of its components an equal fraction.
    for (size_t c = 0; c < first_planted_; ++c) {
      at[i].components[c] =
          terms[i][c / kTilts.size()][c % kTilts.size()] * static_cast<double>(first_planted_);
    }
  }
  return at;
}

void ProposalDensity::Describe(const AtFrame& frame, WeightedFailure& failure) const {
  for (size_t c = 0; c < frame.components.size(); ++c) {
    const double term = proposal_.ownership[c] * frame.components[c];
    failure.density += term;
    if (!is_largest_[c]) failure.density_of_smaller += term;
  }
}

}  // namespace subfloor
