#pragma once

#include <map>
#include <string>

#include "server/jobs/optimize/changes.h"

namespace subfloor {

// Refuses early what the search for labels would refuse later. False while it waits.
bool HasStructure(JobSteps& steps, const std::string& code);

// New labels, by the job's method.
class Relabelling final : public Changes {
 public:
  Relabelling(JobSteps& steps, std::string start, SearchPlan search)
      : steps_(steps), spec_(steps.spec().optimize()), start_(std::move(start)), search_(search) {}

  Traits traits() const override;
  HeldOut::Plan ListingFor(const std::string& key, double start, double span) const override;
  bool Learn(const Guide& guide) override;
  std::optional<double> SecondsToSearch(const Guide& guide) const override;
  std::vector<v1::TaskSpec> Tasks(const Guide& guide, const Searches& searches) const override;
  Found FoundBy(const v1::TaskResult& search) const override;
  void Keep(const Guide& guide, const v1::TaskResult& search, v1::Round& round,
            v1::OptimizeResult& result) override;
  v1::OptimizeResult::Unchanged WhyNothing(const v1::TaskResult& best) const override;
  bool HasMoreToTry() const override { return held_back_; }

 private:
  // What a class was measured to cause, and its union-Bhattacharyya bound, both over the floor.
  struct Contribution {
    double rate = 0;
    double union_bound = 0;
  };
  using Contributions = std::map<SetClass, Contribution>;

  struct Lesson {
    Guide guide;
    Contributions contributions;
    bool held_back;  // It leaves oscillating sets for later.
  };

  bool anneals() const { return spec_.method() == v1::OptimizeSpec::ANNEAL; }
  static Contributions ContributionsOf(const Guide& guide);
  v1::SetSource SourceOf(const Guide& guide) const;
  v1::AnnealTask Annealing(const Guide& guide, double seconds) const;
  v1::RemoveSetsTask::Selection DominantClasses(const Lesson& lesson) const;

  JobSteps& steps_;
  const v1::OptimizeSpec& spec_;
  std::string start_;
  SearchPlan search_;
  std::vector<Lesson> lessons_;  // One for each round.
  bool held_back_ = false;
  int targets_ = 0;
  int removed_ = 0;  // Without the candidates of the annealing, which each search counts anew.
  double background_ = 0;
};

}  // namespace subfloor
