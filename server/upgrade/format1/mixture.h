#pragma once

#include <map>
#include <span>
#include <vector>

#include "common/sets/classify.h"
#include "subfloor/v1/estimate_task.pb.h"

namespace subfloor::format1 {

// The proposal of an estimate, round after round, exactly as release a83ec68 worked it out. It is
// part of the hash of each task, and so no constant or order of operations here may ever change.
class Mixture {
 public:
  // `families` has no allocation yet. `listed` has the number of words in each class of its list.
  Mixture(v1::Proposal families, const std::map<SetClass, uint64_t>& listed, const Code& code,
          const v1::Experiment& experiment);

  static size_t CountComponents(const v1::Proposal& families, size_t listed_classes);
  static std::vector<double> ScatteredMeans(const Code& code);

  const v1::Proposal& proposal() const { return proposal_; }

  void Learn(std::span<const v1::TrialsResult* const> round);
  void EndPilot();

 private:
  struct Component {
    double prior = 0;
    size_t first_sibling = 0;
    size_t siblings = 1;
    double trials = 0;
    double iterations = 0;
    double weight = 0;
    double variance = 0;
  };

  void AddFamily(std::vector<double> priors, size_t tilts);
  std::vector<double> TrialsOwed() const;
  void Allocate();

  v1::Proposal proposal_;
  double frame_seconds_ = 0;
  double iteration_seconds_ = 0;
  int most_iterations_ = 0;
  std::vector<int> remoteness_;  // Of each listed class.
  std::vector<Component> components_;
  bool in_pilot_ = true;
};

}  // namespace subfloor::format1
