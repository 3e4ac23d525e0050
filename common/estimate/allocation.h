#pragma once

#include <map>
#include <span>
#include <vector>

#include "common/estimate/cost.h"
#include "common/estimate/sampling.h"

namespace subfloor {

// Learns which components of a Proposal deserve the trials. Whatever it learns changes only the
// variance of later rounds, and never their mean.
class Allocation {
 public:
  // What a listed class was found to cause.
  struct Credit {
    double fraction = 0;  // Of what the list found.
    double union_bound = 0;
  };

  // `families` has no allocation yet.
  Allocation(const ListedClasses& listed, Proposal families, DecodingCost cost);

  bool empty() const { return groups_.empty(); }
  const Proposal& proposal() const { return proposal_; }

  // Goes by what was learned at another point with the same list, until a trial fails here.
  void StartFrom(const Allocation& neighbour);

  // The results were drawn from the present proposal.
  void Learn(std::span<const TrialsResult> results);

  // Makes the next proposal. `fed_back` has the sizes of those words, and `suspected` how much the
  // heaviest failures of each size weighed.
  void Allocate(const ListedClasses& fed_back, const std::map<SetClass, double>& suspected);

  // The mean cost of a trial under the present allocation.
  double SecondsInTrial() const;

  // The fraction of its trials that plant a subgraph.
  double PlantedFraction() const;

  std::map<SetClass, Credit> Credits() const;
  // Of the fed-back words of this size.
  double UnionBoundOf(const SetClass& size) const;

 private:
  enum class Family { kListed, kFedBack, kPlanted, kScattered };

  struct Component {
    double trials = 0;
    double iterations = 0;
    double weight = 0;
    double variance = 0;
    double seconds = 0;  // That a trial is expected to take.
  };

  // The components of one class, one for each tilt.
  struct Group {
    std::vector<Component> components;
    double prior = 1;
    double union_bound = 0;

    double Sum(double Component::*figure) const;
  };

  double WeightOf(Family family) const;
  double MeanOf(std::span<const double> fractions, double Component::*figure) const;
  void PriceComponents();
  std::vector<double> Defensive() const;
  std::vector<double> ByBound() const;
  void DropIdlePlanting();

  Proposal proposal_;
  DecodingCost cost_;
  std::map<std::pair<Family, SetClass>, Group> groups_;  // In the order of the proposal.
  // For each iteration of the latest round.
  double weighing_seconds_ = 0;
  double planting_seconds_ = 0;
  int rounds_ = 0;
  bool inherited_ = false;
};

// Means for Proposal::scattered that leave no gap between a few errors and a frame that is sure to
// fail, for a frame of this many bits.
std::vector<double> ScatteredMeans(int bits);

}  // namespace subfloor
