#include "server/upgrade/format1/sampling.h"

#include <algorithm>
#include <cmath>

#include "common/wire/messages/lists.h"
#include "server/upgrade/format1/mixture.h"

namespace subfloor::format1 {
namespace {

// The floor of a run that has no rate of the trials to go by.
constexpr double kLowestFloor = 1e-100;

class TaskChain {
 public:
  TaskChain(const JobWork& work, const v1::Experiment& experiment)
      : work_(work), experiment_(experiment), code_(work.codes().at(experiment.code())) {
    for (const auto& [hash, result] : work.results()) {
      if (result.has_trials())
        sizes_[result.trials().components_size()].insert(result.trials().trials());
      stored_runs_ += result.has_ladder() ? 1 : 0;
    }
  }

  // The mixture of the estimate's first task.
  std::optional<Mixture> Begin(const ListGuess& list) {
    for (v1::Proposal families : Families()) {
      const size_t components = Mixture::CountComponents(families, list.classes.size());
      if (components > 0 ? !sizes_.contains(components) : stored_runs_ == 0) continue;
      v1::Proposal first = Mixture(families, list.classes, code_, experiment_).proposal();
      for (const int searched_to : list.searched_to) {
        first.set_complete_to_a(searched_to);
        first.mutable_lists()->Assign(list.parts.begin(), list.parts.end());
        do {
          if (components > 0 ? FindTrials(first, 0, false) == nullptr
                             : !FindRun(first, 0, kLowestFloor))
            continue;
          families.set_complete_to_a(searched_to);
          *families.mutable_lists() = first.lists();
          return Mixture(families, list.classes, code_, experiment_);
        } while (
            std::next_permutation(first.mutable_lists()->begin(), first.mutable_lists()->end()));
      }
    }
    return std::nullopt;
  }

  Sampling Follow(Mixture mixture, size_t most_runs) {
    // A round of the pilot had two tasks, which kept no inputs.
    while (FollowRound(mixture, 2, 0)) sampling_.trials.clear();
    mixture.EndPilot();
    std::vector<v1::Proposal> proposals = {mixture.proposal()};
    while (FollowRound(mixture, SIZE_MAX, kTasksWithInputs))
      proposals.push_back(mixture.proposal());
    // Runs counted only beside trials from after the pilot.
    if (!sampling_.trials.empty() || mixture.proposal().allocation().empty())
      FollowRuns(proposals, std::min(most_runs, stored_runs_));
    return sampling_;
  }

 private:
  std::vector<v1::Proposal> Families() const {
    std::vector<v1::Proposal> families(2);
    Assign(*families[1].mutable_scattered(), Mixture::ScatteredMeans(code_));
    for (const auto& [hash, result] : work_.results()) {
      if (!result.has_subgraphs()) continue;
      families.push_back(families[1]);
      *families.back().mutable_planted() = result.subgraphs().classes();
    }
    return families;
  }

  const v1::TrialsResult* FindTrials(const v1::Proposal& proposal, uint64_t first,
                                     bool keep_inputs) {
    v1::TaskSpec spec;
    v1::TrialsTask& task = *spec.mutable_trials();
    *task.mutable_experiment() = experiment_;
    *task.mutable_proposal() = proposal;
    task.set_first_trial(first);
    task.set_keep_inputs(keep_inputs);
    for (const uint64_t trials : sizes_[proposal.allocation_size()]) {
      task.set_trials(trials);
      if (const v1::TaskResult* result = work_.Find(spec)) return &result->trials();
    }
    return nullptr;
  }

  // Returns whether the round had any trials.
  bool FollowRound(Mixture& mixture, size_t most_tasks, size_t tasks_with_inputs) {
    std::vector<const v1::TrialsResult*>& trials = sampling_.trials;
    const size_t before = trials.size();
    while (trials.size() - before < most_tasks) {
      const v1::TrialsResult* next =
          FindTrials(mixture.proposal(), next_trial_, trials.size() < tasks_with_inputs);
      if (next == nullptr) break;
      trials.push_back(next);
      next_trial_ += next->trials();
    }
    if (trials.size() > before) mixture.Learn(std::span(trials).subspan(before));
    return trials.size() > before;
  }

  // A population had three significant bits, and lay between 32 and 8,192.
  std::optional<Sampling::Run> FindRun(const v1::Proposal& proposal, size_t number,
                                       double floor) const {
    v1::TaskSpec spec;
    v1::LadderTask& task = *spec.mutable_ladder();
    *task.mutable_experiment() = experiment_;
    *task.mutable_proposal() = proposal;
    task.set_run(number);
    task.set_floor(floor);
    task.set_keep_inputs(number < kTasksWithInputs);
    for (int step = 0; step <= 32; ++step) {
      task.set_population((4 + step % 4) << (3 + step / 4));
      if (const v1::TaskResult* result = work_.Find(spec))
        return Sampling::Run{task.population(), &result->ladder()};
    }
    return std::nullopt;
  }

  // A floor was a fiftieth of the trials' rate so far, to four bits. The likeliest come first.
  std::vector<double> Floors() const {
    // Early rounds can be wrong by a few powers of ten.
    constexpr int kOctaves = 40;
    double weight = 0;
    double trials = 0;
    for (const v1::TrialsResult* result : sampling_.trials) {
      trials += static_cast<double>(result->trials());
      for (const v1::WeightedFailure& failure : result->failures()) weight += failure.weight();
    }
    std::vector<double> floors = {kLowestFloor};
    if (weight == 0) return floors;
    const int middle = std::ilogb(0.02 * weight / trials);
    for (int step = 0; step <= 2 * kOctaves; ++step) {
      const int octave = middle + (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
      for (int bits = 8; bits < 16; ++bits) floors.push_back(std::ldexp(bits, octave - 3));
    }
    return floors;
  }

  // The runs of a round share its proposal and one floor.
  void FollowRuns(const std::vector<v1::Proposal>& proposals, size_t most) {
    std::vector<double> floors = Floors();
    size_t round = 0;
    const auto follow = [&] {
      for (auto floor = floors.begin(); floor != floors.end(); ++floor) {
        for (size_t later = round; later < proposals.size(); ++later) {
          const auto run = FindRun(proposals[later], sampling_.runs.size(), *floor);
          if (!run) continue;
          sampling_.runs.push_back(*run);
          round = later;
          std::rotate(floors.begin(), floor, floor + 1);
          return true;
        }
      }
      return false;
    };
    while (sampling_.runs.size() < most && follow()) {
    }
  }

  const JobWork& work_;
  const v1::Experiment& experiment_;
  const Code& code_;
  // The numbers of trials in the job's tasks, by the components of their proposals.
  std::map<size_t, std::set<uint64_t>> sizes_;
  size_t stored_runs_ = 0;
  uint64_t next_trial_ = 0;
  Sampling sampling_;
};

}  // namespace

std::optional<Sampling> FindSampling(const JobWork& work, const v1::Experiment& experiment,
                                     const std::vector<ListGuess>& lists, size_t most_runs) {
  TaskChain chain(work, experiment);
  for (const ListGuess& list : lists) {
    if (std::optional<Mixture> first = chain.Begin(list))
      return chain.Follow(std::move(*first), most_runs);
  }
  return std::nullopt;
}

}  // namespace subfloor::format1
