#include "server/jobs/sets/set_search.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/str_format.h"
#include "common/code/circulants.h"
#include "common/code/hidden_circulants.h"
#include "common/sets/family.h"

namespace subfloor {
namespace {

// About a second of searching.
constexpr double kNodesInTask = 4e6;
// Every part walks the top of the search tree again.
constexpr int kMaxParts = 4096;

// What a search of effort 1 may spend on one size, and how often it may overrun that.
constexpr double kNodesForSize = 6e7;
constexpr double kCopiesForSize = 4e6;
constexpr int kMaxOverruns = 4;
// Larger sets seldom carry a floor, and the impulses find those that do.
constexpr int kLargestUnaskedSize = 14;
// The most sets of one size that are kept, even on request.
constexpr double kMaxCopies = 6e7;

// Enough for the smallest absorbing sets of codes without 4-cycles.
int UsualMaxB(const Code& code) {
  const auto gamma = static_cast<int>(std::lround(1.0 * code.edges() / code.n()));
  constexpr int kByWeight[] = {2, 2, 2, 4, 6, 9};
  return gamma <= 5 ? kByWeight[gamma] : gamma + 2;
}

// Trials that make a task of about a second, when many of them fail.
uint64_t TrialsInTask(const Code& code, const v1::Experiment& experiment) {
  const double messages = 1.0 * (code.edges() + code.n()) * (code.q() - 1);
  const double passes = std::max(1.0, experiment.channel().recording().passes() / 3.0);
  // A plug-in decodes one frame at a time.
  const double slower = experiment.decoder().plugin().empty() ? 1 : 16;
  return static_cast<uint64_t>(std::clamp(6e7 / messages / passes, 200.0, 20'000.0) / slower);
}

class GraphSearch {
 public:
  GraphSearch(JobSteps& steps, const std::string& key, const std::string& code,
              const SearchPlan& plan, const v1::SymmetryResult& symmetry)
      : steps_(steps), key_(key), code_(code), plan_(plan), symmetry_(symmetry) {
    SetSymmetry(symmetry, source_);
  }

  // Goes as far as the stored results allow, or through `most` attempts. Returns whether it ended.
  bool Run(uint64_t most) {
    const int known = plan_.narrower != nullptr ? plan_.narrower->levels_size() : 0;
    int b = plan_.max_b.value_or(UsualMaxB(*steps_.context().GetCode(code_)));
    const int last =
        plan_.max_a.value_or(std::clamp(known + 2, kLargestUnaskedSize, kMaxSearchSize));
    for (int a = 1, overruns = 0; a <= last;) {
      const v1::SetSource::Level* old = a <= known ? &plan_.narrower->levels(a - 1) : nullptr;
      const bool spent = attempts_ == most || (!plan_.max_a && overruns == kMaxOverruns);
      if (old != nullptr && (spent || b <= old->range().max_b())) {
        *source_.add_levels() = *old;
        b = old->range().max_b();
        ++a;
        continue;
      }
      if (spent || b < 0) break;
      const std::optional<bool> fitted = Attempt(a, b);
      if (!fitted) return false;
      ++attempts_;
      if (*fitted) {
        ++a;
      } else {
        --b;
        overruns += a > known ? 1 : 0;
      }
    }
    return true;
  }

  double seconds() const { return seconds_; }
  uint64_t attempts() const { return attempts_; }
  const v1::SetSource& source() const { return source_; }

 private:
  // Whether the size fitted its limits, or nothing while that is not known.
  std::optional<bool> Attempt(int a, int b) {
    // An overrun withdraws every task of the job, so it may do that only once.
    auto& overran = steps_.context().Remember(absl::StrFormat("%s/overran/%d/%d", key_, a, b),
                                              [] { return std::optional<double>(); });
    if (overran) {
      seconds_ += *overran;
      return false;
    }
    v1::SearchTask search;
    search.set_code(code_);
    SetSymmetry(symmetry_, search);
    search.set_kind(v1::SetsSpec::ABSORBING);
    search.set_oscillating_too(plan_.oscillating);
    search.mutable_range()->set_a(a);
    search.mutable_range()->set_max_b(b);
    search.set_keep(true);
    int parts = a <= 2 ? 1 : plan_.parts;
    if (plan_.max_a) {
      parts = PartsAfter(nodes_, nodes_before_);
    } else {
      search.set_max_nodes(static_cast<uint64_t>(kNodesForSize * plan_.effort / parts));
    }
    const double copies =
        plan_.max_a ? kMaxCopies : std::min(kMaxCopies, kCopiesForSize * plan_.effort);
    search.set_max_copies(static_cast<uint64_t>(copies / std::min(parts, 64)));
    const std::vector<const v1::TaskResult*> results = steps_.RunAll(
        SplitSearch(search, parts), absl::StrFormat("searching sets with a = %d, b <= %d", a, b));
    v1::SetSource::Level level;
    *level.mutable_range() = search.range();
    uint64_t nodes = 0;
    double seconds = 0;
    for (const v1::TaskResult* result : results) {
      seconds += static_cast<double>(result->search().nodes()) / kNodesInTask;
      if (result->search().gave_up()) {
        seconds_ += overran.emplace(seconds);
        steps_.context().Withdraw();
        return false;
      }
      nodes += result->search().nodes();
      if (!result->search().representatives().empty()) {
        level.add_representatives(result->search().representatives());
      }
    }
    if (std::ssize(results) < parts) return std::nullopt;
    seconds_ += seconds;
    nodes_before_ = std::exchange(nodes_, nodes);
    *source_.add_levels() = std::move(level);
    return true;
  }

  JobSteps& steps_;
  const std::string& key_;
  const std::string& code_;
  const SearchPlan& plan_;
  const v1::SymmetryResult& symmetry_;
  v1::SetSource source_;
  double seconds_ = 0;
  uint64_t attempts_ = 0;
  uint64_t nodes_ = 0;
  uint64_t nodes_before_ = 0;
};

}  // namespace

const v1::SymmetryResult* FindSymmetry(JobSteps& steps, const std::string& code,
                                       v1::SetsSpec::Symmetry depth) {
  v1::TaskSpec task;
  task.mutable_symmetry()->set_code(code);
  task.mutable_symmetry()->set_depth(depth);
  // The field is set only where it matters, so that workers without it can serve all other codes.
  const auto hides_circulants = [&] {
    const std::shared_ptr<const Code> graph = steps.context().GetCode(code);
    return FindCirculant(*graph) == 1 && FindHiddenCirculants(*graph).has_value();
  };
  task.mutable_symmetry()->set_hidden_circulants(
      depth != v1::SetsSpec::NONE &&
      steps.context().Remember("hidden circulants/" + code, hides_circulants));
  const std::vector<const v1::TaskResult*> results = steps.RunAll({task}, "finding the symmetry");
  return results.empty() ? nullptr : &results[0]->symmetry();
}

std::vector<v1::TaskSpec> SplitSearch(const v1::SearchTask& search, int parts) {
  std::vector<v1::TaskSpec> tasks(parts);
  for (int part = 0; part < parts; ++part) {
    v1::SearchTask& task = *tasks[part].mutable_search() = search;
    task.set_part(part);
    task.set_parts(parts);
  }
  return tasks;
}

int PartsAfter(uint64_t nodes, uint64_t nodes_before) {
  const auto last = static_cast<double>(nodes);
  const double growth = std::clamp(last / static_cast<double>(nodes_before + 1), 10.0, 200.0);
  if (nodes < 200) return 1;
  return static_cast<int>(
      std::clamp<double>(last * growth / kNodesInTask, kUsualSearchParts, kMaxParts));
}

std::optional<std::vector<v1::SetRow>> RunImpulses(JobSteps& steps,
                                                   const v1::Experiment& experiment,
                                                   uint64_t trials) {
  // Many small tasks, each of which still fills the decoder's lanes.
  const uint64_t in_task =
      std::min(TrialsInTask(*steps.context().GetCode(experiment.code()), experiment),
               std::max<uint64_t>(64, trials / 64 + 1));
  std::vector<v1::TaskSpec> tasks;
  for (uint64_t first = 0; first < trials; first += in_task) {
    v1::ImpulseTask& task = *tasks.emplace_back().mutable_impulse();
    *task.mutable_experiment() = experiment;
    task.set_first_trial(first);
    task.set_trials(std::min(in_task, trials - first));
  }
  const std::vector<const v1::TaskResult*> results = steps.RunAll(tasks, "error impulses");
  if (results.size() < tasks.size()) return std::nullopt;
  std::vector<v1::SetRow> traps;
  std::map<std::vector<int>, size_t> seen;
  for (const v1::TaskResult* result : results) {
    for (const v1::SetRow& trap : result->impulse().traps()) {
      const auto [entry, is_new] =
          seen.try_emplace({trap.variables().begin(), trap.variables().end()}, traps.size());
      if (is_new) traps.push_back(trap);
      traps[entry->second].set_push(std::min(traps[entry->second].push(), trap.push()));
    }
  }
  return traps;
}

double& SecondsOfSearch(JobSteps& steps, const std::string& key) {
  return steps.context().Remember(key + "/seconds", [] { return 0.0; });
}

const v1::SetSource* SearchGraph(JobSteps& steps, const std::string& key, const std::string& code,
                                 const SearchPlan& plan) {
  return steps.context().RememberWhenDone(key, [&]() -> std::optional<v1::SetSource> {
    const v1::SymmetryResult* symmetry = FindSymmetry(steps, code, v1::SetsSpec::ALL);
    if (symmetry == nullptr) return std::nullopt;
    GraphSearch search(steps, key, code, plan, *symmetry);
    const bool ended = search.Run(UINT64_MAX);
    const std::optional<uint64_t> cut = steps.Cutoff(key, plan.deadline, search.attempts(), ended);
    SecondsOfSearch(steps, key) = search.seconds();
    if (!cut) return ended ? std::optional(search.source()) : std::nullopt;
    steps.context().Withdraw();
    GraphSearch shortened(steps, key, code, plan, *symmetry);
    if (!shortened.Run(*cut)) return std::nullopt;
    SecondsOfSearch(steps, key) = shortened.seconds();
    return shortened.source();
  });
}

}  // namespace subfloor
