#include "server/jobs/design_code/bases.h"

#include <algorithm>
#include <array>

#include "common/seeded_random.h"
#include "common/stats/weights.h"
#include "common/wire/experiment.h"
#include "server/jobs/design_code/design_code.h"

namespace subfloor {
namespace {

constexpr int kRestarts = 4;
// Of the work.
constexpr double kForThresholds = 0.3;
// What a base may lose to the least threshold, in units of the waterfall's limit. EXIT on AWGN only
// resembles the real decoder, so some go past it, and the last is as good as free.
constexpr std::array kLosses = {100.0, 2.0, 1.3, 1.0, 0.75, 0.5, 0.25};

// With a limit of nothing, the real decoder may still prefer another base than EXIT does.
constexpr double kLeastLossInDb = 0.1;

// What the waterfall may lose, as Eb/N0.
double LossInDb(const v1::DesignCodeSpec& spec) {
  // For hard reads at an RBER near 0.005.
  constexpr double kDbForAllErrors = 1.25;
  const auto [loss, in_db] =
      WaterfallLimitOf(spec.channel(), spec.waterfall_loss(), kUsualLossOfDesign);
  return in_db ? loss : kDbForAllErrors * loss;
}

v1::BaseTask TaskOf(const BaseShape& shape, const v1::DecoderSpec& spec) {
  // More change no base.
  constexpr int kMostIterations = 100;
  const DecoderSettings decoder = DecoderOf(spec);
  v1::BaseTask task;
  task.set_rows(shape.rows);
  task.set_columns(shape.columns);
  task.set_edges(shape.edges);
  task.set_least(shape.least);
  // A layered iteration does about as much as two.
  task.set_iterations(std::clamp(
      decoder.iterations * (decoder.schedule == Schedule::kLayered ? 2 : 1), 1, kMostIterations));
  return task;
}

// The best of each search's restarts.
std::optional<std::vector<v1::BaseResult>> RunSearches(JobSteps& steps,
                                                       const std::vector<v1::BaseTask>& searches,
                                                       double seconds, const char* stage) {
  std::vector<v1::TaskSpec> tasks(kRestarts * searches.size());
  for (size_t i = 0; i < tasks.size(); ++i) {
    v1::BaseTask& task = *tasks[i].mutable_base() = searches[i / kRestarts];
    task.set_seconds(RoundedToBits(seconds / static_cast<double>(tasks.size()), 8));
    task.set_seed(MixBits(steps.spec().seed()) + i);
  }
  const std::vector<const v1::TaskResult*> results = steps.RunAll(tasks, stage);
  if (results.size() < tasks.size()) return std::nullopt;
  const auto cost = [&](const v1::TaskResult* of) {
    return searches[0].start().empty() ? of->base().threshold() : of->base().light_walks();
  };
  std::vector<v1::BaseResult> best;
  for (auto first = results.begin(); first != results.end(); first += kRestarts)
    best.push_back((*std::ranges::min_element(first, first + kRestarts, {}, cost))->base());
  return best;
}

// Drops each base that another nearly equals in its walks, with a threshold no worse.
std::vector<v1::BaseResult> Frontier(std::vector<v1::BaseResult> bases) {
  constexpr double kClearlyFewer = 0.9;
  std::ranges::stable_sort(bases, {}, &v1::BaseResult::threshold);
  std::vector<v1::BaseResult> frontier;
  for (const v1::BaseResult& base : bases) {
    if (frontier.empty() || base.light_walks() < kClearlyFewer * frontier.back().light_walks())
      frontier.push_back(base);
  }
  std::ranges::reverse(frontier);
  return frontier;
}

}  // namespace

std::optional<std::vector<v1::BaseResult>> SearchBases(JobSteps& steps, double seconds) {
  const v1::DesignCodeSpec& spec = steps.spec().design_code();
  std::vector<v1::BaseTask> shapes;
  for (const BaseShape& shape : ShapesOf(spec)) shapes.push_back(TaskOf(shape, spec.decoder()));
  const auto starts =
      RunSearches(steps, shapes, kForThresholds * seconds, "searching bases for their threshold");
  if (!starts) return std::nullopt;
  const double least = std::ranges::min(*starts, {}, &v1::BaseResult::threshold).threshold();

  std::vector<v1::BaseTask> searches;
  for (const double loss : kLosses) {
    const double most = least + loss * std::max(kLeastLossInDb, LossInDb(spec));
    for (size_t i = 0; i < shapes.size(); ++i) {
      if ((*starts)[i].threshold() > most) continue;
      v1::BaseTask& search = searches.emplace_back(shapes[i]);
      *search.mutable_start() = (*starts)[i].base();
      search.set_most_threshold(most);
    }
  }
  const auto found = RunSearches(steps, searches, (1 - kForThresholds) * seconds,
                                 "searching bases for their floor");
  if (!found) return std::nullopt;
  std::vector<v1::BaseResult> bases;  // The best at each loss.
  for (size_t i = 0; i < searches.size(); ++i) {
    if (i == 0 || searches[i].most_threshold() != searches[i - 1].most_threshold())
      bases.push_back((*found)[i]);
    if ((*found)[i].light_walks() < bases.back().light_walks()) bases.back() = (*found)[i];
  }
  bases.push_back(std::ranges::min(*starts, {}, &v1::BaseResult::threshold));
  return Frontier(std::move(bases));
}

}  // namespace subfloor
