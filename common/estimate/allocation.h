#pragma once

#include <map>
#include <span>
#include <vector>

#include "common/estimate/cost.h"
#include "common/estimate/sampling.h"

namespace subfloor {

// Learns which components of a Proposal deserve the trials.
class Allocation {
 public:
  // `listed` has the number of words in each class of the list. `families` has no allocation yet.
  Allocation(const std::map<SetClass, uint64_t>& listed, Proposal families, DecodingCost cost);

  bool empty() const { return components_.empty(); }
  const Proposal& proposal() const { return proposal_; }

  // The results were drawn from the present proposal.
  void Learn(std::span<const TrialsResult> results);

  // Makes the present allocation the ownership for good. Planting is dropped first if it has added
  // next to nothing, since every task would still pay for its pool and its densities.
  void FixOwnership();

  // The listed classes that may matter much more than their few trials have shown.
  int CountUntried() const;

  // The mean cost of a trial under the present allocation.
  double SecondsInTrial() const;

 private:
  struct Component {
    double prior = 0;
    size_t first_sibling = 0;  // Its class's components are this one and the next few.
    size_t siblings = 1;
    double trials = 0;
    double iterations = 0;
    double weight = 0;
    double variance = 0;
  };

  // The trials that each listed class still needs before its weight can be believed.
  std::vector<double> TrialsOwed() const;
  void AddTrialsOwed();
  double SecondsIn(const Component& component) const;
  void Allocate();

  Proposal proposal_;
  DecodingCost cost_;
  double weighing_seconds_ = 30e-6;  // For each trial of the latest round. The first is a guess.
  std::vector<int> remoteness_;      // Of each listed class.
  std::vector<double> owed_before_;  // To each, when the latest round began.
  size_t first_planted_ = 0;
  std::vector<Component> components_;
  bool fixed_ = false;
};

// Means for Proposal::scattered that leave no gap between a few errors and a frame that is sure to
// fail, for a frame of this many bits.
std::vector<double> ScatteredMeans(int bits);

}  // namespace subfloor
