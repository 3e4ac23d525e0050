#include "server/upgrade/format1/mixture.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/stats/weights.h"
#include "common/wire/messages/lists.h"

namespace subfloor::format1 {
namespace {

constexpr size_t kListedTilts = 6;
constexpr size_t kTiltsOfPlanted = 2;

double SecondsForEdge(const Code& code, const v1::DecoderSpec& decoder) {
  const bool binary = code.q() == 2;
  const bool fixed = !decoder.fixed().empty();
  double edge = binary ? (fixed ? 0.09e-9 : 0.22e-9) : 0.35e-9 * (code.q() - 1);
  if (!decoder.plugin().empty()) edge = 4e-9;
  if (!binary && (fixed || decoder.has_window() || decoder.schedule() == v1::DecoderSpec::LAYERED))
    edge *= 3;
  if (decoder.has_window()) return edge * (2.0 * decoder.window());
  return code.edges() * (code.q() - 1.0) > 32'000 ? edge * 2 : edge;
}

}  // namespace

Mixture::Mixture(v1::Proposal families, const std::map<SetClass, uint64_t>& listed,
                 const Code& code, const v1::Experiment& experiment)
    : proposal_(std::move(families)) {
  const int passes = experiment.channel().recording().passes();
  const int iterations = experiment.decoder().iterations();
  const double bits = 1.0 * code.n() * code.field().bits();
  frame_seconds_ = 1e-6 + bits * (passes > 0 ? 80e-9 : 2e-9);
  iteration_seconds_ = 0.1e-6 + SecondsForEdge(code, experiment.decoder()) * code.edges() +
                       (passes > 0 ? 40e-9 * bits / std::max(1, iterations) : 0);
  most_iterations_ = std::min(iterations, 1000) * std::max(1, passes);

  std::vector<double> priors;
  for (const auto& [set_class, words] : listed) {
    remoteness_.push_back(2 * set_class.a + 3 * set_class.b);
    priors.push_back(
        std::pow(static_cast<double>(words), 0.25) * std::exp(-0.15 * remoteness_.back()) + 1e-12);
  }
  AddFamily(priors, kListedTilts);
  AddFamily(std::vector<double>(proposal_.planted_size(), 1), kTiltsOfPlanted);
  AddFamily(std::vector<double>(proposal_.scattered_size(), 1), 1);
  Allocate();
}

size_t Mixture::CountComponents(const v1::Proposal& families, size_t listed_classes) {
  return listed_classes * kListedTilts + families.planted_size() * kTiltsOfPlanted +
         families.scattered_size();
}

std::vector<double> Mixture::ScatteredMeans(const Code& code) {
  const int bits = code.sent() * code.field().bits();
  std::vector<double> means;
  for (double mean = 1.5; mean <= std::min(bits / 2.0, 4 * std::sqrt(bits)); mean *= 1.4)
    means.push_back(RoundedToBits(mean, 8));
  return means;
}

void Mixture::AddFamily(std::vector<double> priors, size_t tilts) {
  ScaleToSumOne(priors);
  for (const double prior : priors) {
    components_.insert(components_.end(), tilts,
                       {prior / static_cast<double>(tilts), components_.size(), tilts});
  }
}

void Mixture::Learn(std::span<const v1::TrialsResult* const> round) {
  for (int c = 0; Component & component : components_) {
    component.variance *= 0.6;
    for (const v1::TrialsResult* result : round) {
      const v1::TrialsResult::Component& seen = result->components(c);
      component.trials += static_cast<double>(seen.trials());
      component.iterations += static_cast<double>(seen.iterations());
      component.weight += seen.weight();
      component.variance += proposal_.allocation(c) * seen.squares();
    }
    ++c;
  }
  Allocate();
}

void Mixture::EndPilot() {
  const size_t count = proposal_.planted_size() * kTiltsOfPlanted;
  const auto planted = components_.begin() + std::ssize(remoteness_) * int{kListedTilts};
  const auto scattered = planted + static_cast<ptrdiff_t>(count);
  const auto add = [](double sum, const Component& of) { return sum + of.weight; };
  if (!remoteness_.empty() &&
      std::accumulate(planted, scattered, 0.0, add) <
          0.02 * std::accumulate(components_.begin(), components_.end(), 0.0, add)) {
    std::for_each(scattered, components_.end(), [&](Component& of) { of.first_sibling -= count; });
    components_.erase(planted, scattered);
    proposal_.clear_planted();
    Allocate();
  }
  in_pilot_ = false;
}

std::vector<double> Mixture::TrialsOwed() const {
  std::vector<double> weights(remoteness_.size());
  std::vector<double> owed(remoteness_.size(), 300);
  double total = 0;
  for (size_t c = 0; c < components_.size(); ++c) {
    total += components_[c].weight;
    if (c / kListedTilts >= owed.size()) continue;
    weights[c / kListedTilts] += components_[c].weight;
    owed[c / kListedTilts] -= components_[c].trials;
  }
  const auto heaviest = std::ranges::max_element(weights) - weights.begin();
  for (size_t i = 0; i < owed.size(); ++i) {
    if (owed[i] < 0 || weights[i] <= 1e-10 * total || remoteness_[i] > remoteness_[heaviest] + 6)
      owed[i] = 0;
  }
  return owed;
}

void Mixture::Allocate() {
  std::vector<double> by_variance;
  std::vector<double> by_weight;
  std::vector<double> by_prior;
  double in_round = 1;
  for (const Component& of : components_) {
    double of_class = 0;
    for (size_t i = 0; i < of.siblings; ++i)
      of_class += components_[of.first_sibling + i].variance / static_cast<double>(of.siblings);
    const double seconds = frame_seconds_ + (of.iterations + most_iterations_ + 6) /
                                                (of.trials + 3) * iteration_seconds_;
    by_variance.push_back(std::sqrt((of.variance + 0.1 * of_class) / seconds));
    by_weight.push_back(of.weight);
    by_prior.push_back(of.prior / seconds);
    in_round += of.trials / 6;
  }
  for (std::vector<double>* rule : {&by_variance, &by_weight, &by_prior}) ScaleToSumOne(*rule);
  std::vector<double> shares(components_.size());
  for (size_t c = 0; c < shares.size(); ++c)
    shares[c] = 0.5 * by_variance[c] + (1 - 0.5 - 0.15) * by_weight[c] + 0.15 * by_prior[c];
  ScaleToSumOne(shares);

  const std::vector<double> owed = TrialsOwed();
  in_round = std::max(in_round, std::accumulate(owed.begin(), owed.end(), 0.0));
  for (size_t i = 0; i < owed.size(); ++i) {
    for (const int tilt : {1, 2, 3}) shares[i * kListedTilts + tilt] += owed[i] / in_round / 3;
  }
  ScaleToSumOne(shares);
  for (double& share : shares) share = RoundedToBits(share, 12);
  Assign(*proposal_.mutable_allocation(), shares);
  if (in_pilot_) *proposal_.mutable_ownership() = proposal_.allocation();
}

}  // namespace subfloor::format1
