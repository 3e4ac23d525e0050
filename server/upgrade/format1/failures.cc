#include "server/upgrade/format1/failures.h"

#include <algorithm>

#include "common/wire/channels/sweep.h"
#include "common/wire/messages/nested.h"
#include "server/upgrade/format1/biased_failures.h"
#include "server/upgrade/format1/simulations.h"

namespace subfloor::format1 {
namespace {

std::optional<uint32_t> FirstFailureOf(const v1::Point& point) {
  std::optional<uint32_t> first;
  for (const v1::ProfileRow& row : point.profile()) {
    if (row.has_first_failure()) first = std::min(row.first_failure(), first.value_or(UINT32_MAX));
  }
  return first;
}

bool LiesAt(const v1::Experiment& experiment, const v1::Point& point) {
  return std::ranges::all_of(Sweeps(), [&](const Sweep& sweep) {
    return SweepValue(experiment.channel(), sweep) == SweepValue(point, sweep);
  });
}

v1::FailureGroup GroupOf(const v1::Experiment& experiment,
                         const std::vector<v1::FailedFrame>& failures) {
  v1::FailureGroup group;
  *group.mutable_experiment() = experiment;
  group.mutable_failures()->Add(failures.begin(), failures.end());
  return group;
}

// Each point of the result says at which number its failures begin. A measurement that the result
// leaves out, such as a last round that changed nothing, fills the gap between two of those.
class Numbering {
 public:
  Numbering(const Store& store, v1::Job& job)
      : job_(job),
        work_(store, job),
        simulations_(FindSimulations(work_, job)),
        lists_(work_, job) {}

  std::map<uint32_t, v1::FailureGroup> Run() {
    for (const v1::Point* point : FindAll<v1::Point>(job_))
      point->estimated() ? PlaceEstimate(*point) : PlaceSimulation(*point);
    for (const v1::Experiment& plain : simulations_) {
      if (placed_.contains(KeyOf(plain))) continue;
      FillGap(ReadSimulation(work_.store(), plain, UINT64_MAX).examples);
      for (const v1::Experiment& biased : BiasedBeside(plain)) {
        if (placed_.contains(KeyOf(biased))) continue;
        if (const std::optional<Sampling> sampling = SamplingOf(biased, SIZE_MAX)) {
          FillGap(GroupOf(biased, FailuresByWeight(*sampling)));
          placed_.insert(KeyOf(biased));
        }
      }
    }
    return std::move(groups_);
  }

 private:
  void PlaceSimulation(const v1::Point& point) {
    for (const v1::Experiment& plain : simulations_) {
      if (!LiesAt(plain, point)) continue;
      Simulated simulated = ReadSimulation(work_.store(), plain, point.frames());
      if (!simulated.Gave(point)) continue;
      placed_.insert(KeyOf(plain));
      if (const std::optional<uint32_t> first = FirstFailureOf(point))
        groups_.try_emplace(*first, std::move(simulated.examples));
    }
  }

  void PlaceEstimate(const v1::Point& point) {
    const std::optional<uint32_t> first = FirstFailureOf(point);
    if (!first) return;
    const size_t runs = std::min<size_t>(PartOf(point, /*ladder=*/true).runs(), kTasksWithInputs);
    for (const v1::Experiment& plain : simulations_) {
      if (!LiesAt(plain, point) ||
          (point.has_check() &&
           !ReadSimulation(work_.store(), plain, point.check().frames()).Gave(point.check())))
        continue;
      for (const v1::Experiment& biased : BiasedBeside(plain)) {
        if (groups_.contains(*first)) return;
        const std::optional<Sampling> sampling = SamplingOf(biased, runs);
        if (const auto failures = sampling ? FailuresOfPoint(*sampling, point) : std::nullopt) {
          placed_.insert(KeyOf(biased));
          groups_.emplace(*first, GroupOf(biased, *failures));
        }
      }
    }
  }

  // The experiments that may have been sampled after this plain check.
  std::vector<v1::Experiment> BiasedBeside(const v1::Experiment& plain) const {
    std::vector<uint32_t> streams = {plain.stream() - 1, plain.stream() + 1};
    if (job_.spec().has_estimate()) streams = {2};
    if (plain.stream() >= kFirstGraphStream) streams.resize(1);
    std::vector<v1::Experiment> experiments;
    for (const uint32_t stream : streams) {
      experiments.emplace_back(plain).set_stream(stream);
      if (work_.HasSimulated(experiments.back())) experiments.pop_back();
    }
    return experiments;
  }

  std::optional<Sampling> SamplingOf(const v1::Experiment& biased, size_t most_runs) {
    const bool unreported = biased.stream() >= kFirstGraphStream ||
                            (job_.state() != v1::Job::DONE && !job_.spec().has_estimate());
    return FindSampling(work_, biased, lists_.Guesses(biased.code(), unreported), most_runs);
  }

  // Blocks that came in past the end of a simulation are stored too, so a group is cut to fit.
  void FillGap(v1::FailureGroup group) {
    uint32_t number = 0;
    auto next = groups_.begin();
    for (; next != groups_.end() && next->first == number; ++next)
      number += next->second.failures_size();
    while (next != groups_.end() && number + group.failures_size() > next->first &&
           !group.failures().empty())
      group.mutable_failures()->RemoveLast();
    if (!group.failures().empty()) groups_.emplace(number, std::move(group));
  }

  v1::Job& job_;
  JobWork work_;
  std::vector<v1::Experiment> simulations_;
  WordLists lists_;
  std::set<std::string> placed_;  // The keys of the experiments that have their numbers.
  std::map<uint32_t, v1::FailureGroup> groups_;
};

}  // namespace

std::map<uint32_t, v1::FailureGroup> FindFailures(const Store& store, v1::Job job) {
  if (job.spec().has_sets() || job.spec().has_design()) return {};
  return Numbering(store, job).Run();
}

}  // namespace subfloor::format1
