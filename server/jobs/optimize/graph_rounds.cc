#include "server/jobs/optimize/graph_rounds.h"

#include <climits>
#include "absl/strings/str_format.h"
#include "common/seeded_random.h"
#include "common/stats/weights.h"
#include "common/text/numbers.h"
#include "common/wire/messages/lists.h"
#include "common/wire/tally.h"
#include "server/jobs/estimate/held_out.h"
#include "server/jobs/optimize/graph_change.h"

namespace subfloor {
namespace {

// Of a round's time. The rest goes to the search for a graph.
constexpr double kListed = 0.08;
constexpr double kEstimated = 0.3;
// After every stream that the labels and the final measurements use.
constexpr uint32_t kFirstGraphStream = 2000;

std::optional<v1::Point> EstimateCauses(JobSteps& steps, const std::string& key,
                                        const std::string& code, int round, double span) {
  // A round only has to rank the classes.
  constexpr double kPrecision = 0.25;
  const v1::OptimizeSpec& spec = steps.spec().optimize();
  const double start = std::max(round * span, steps.FractionAtStart(key));
  SearchPlan search{.oscillating = spec.oscillating(),
                    .effort = 2 * span * steps.effort(),
                    .deadline = start + kListed * span};
  if (spec.has_max_a()) search.max_a = spec.max_a();
  if (spec.has_max_b()) search.max_b = spec.max_b();
  HeldOut measuring(steps, {.channel = spec.channel(),
                            .decoder = spec.decoder(),
                            .search = search,
                            .listing = {.oscillating = spec.oscillating(),
                                        .range_given = spec.has_max_a(),
                                        .effort = search.effort},
                            .precision = kPrecision,
                            .only_guides = true,
                            .first_stream = kFirstGraphStream + 3 * round,
                            .graph = key + "/"});
  const std::string heading = absl::StrFormat("graph round %d of %d", round + 1, spec.rounds());
  steps.set_heading(heading);
  const auto measured = measuring.Measure(key, heading, code, start + kEstimated * span,
                                          (kEstimated - kListed) * span);
  return measured ? std::optional(measured->point) : std::nullopt;
}

// The result of the round before, and the FER of the code that it began with.
struct Earlier {
  const v1::GraphResult* result = &v1::GraphResult::default_instance();
  double fer = 0;
};

// Two keep a laptop busy. One of them goes on from the present graph.
std::vector<v1::TaskSpec> GraphTasks(const std::string& code, const GraphChange& change,
                                     const v1::Point& measured, const Earlier& earlier,
                                     double seconds, uint64_t seed) {
  v1::GraphTask task;
  task.set_code(code);
  for (const v1::ProfileRow& row : measured.profile()) {
    v1::ProfileRow& cause = *task.add_causes() = ClassMessage(ClassOf(row));
    // Rounded, so that the last bit of a weight does not change the graph.
    cause.set_share(RoundedToBits(row.share(), 12));
    *cause.mutable_example()->mutable_variables() = row.example().variables();
  }
  *task.mutable_known() = earlier.result->known();
  for (v1::ProfileRow& row : *task.mutable_known())
    row.set_share(RoundedToBits(row.share() * earlier.fer / measured.fer(), 12));
  task.set_circulant(change.circulant);
  Assign(*task.mutable_kept(), change.kept);
  task.set_seconds(seconds);
  std::vector<v1::TaskSpec> tasks(2);
  for (int i = 0; i < 2; ++i) {
    task.set_seed(seed + i);
    task.set_afresh(i == 0);
    *tasks[i].mutable_graph() = task;
  }
  return tasks;
}

int Capped(uint64_t count) { return static_cast<int>(std::min<uint64_t>(count, INT_MAX)); }

}  // namespace

std::optional<std::string> ImproveGraph(JobSteps& steps, double deadline,
                                        v1::OptimizeResult& result) {
  JobContext& context = steps.context();
  const v1::OptimizeSpec& spec = steps.spec().optimize();
  const std::string& original = steps.spec().code().hash();
  const GraphChange& change =
      context.Remember("change", [&] { return GraphChangeOf(*context.GetCode(original), spec); });
  result.set_kept(FormatIntegerList(change.kept));
  if (change.circulant > 1) result.set_circulant(change.circulant);
  const double span = deadline / spec.rounds();
  std::string code = original;
  Earlier earlier;
  for (int round = 0; round < spec.rounds(); ++round) {
    const std::string key = absl::StrFormat("graph/%d", round);
    if (round > 0 && steps.FractionAtStart(key) > deadline - span / 2) break;
    const std::optional<v1::Point> measured = EstimateCauses(steps, key, code, round, span);
    if (!measured) return std::nullopt;
    if (measured->fer() == 0) {
      const bool cut = !measured->estimated() && measured->ending() == v1::Point::TIME;
      result.set_unchanged(cut ? v1::OptimizeResult::OUT_OF_TIME : v1::OptimizeResult::NO_FAILURES);
      break;
    }
    const double seconds = RoundedToBits((1 - kEstimated) * span * steps.planned_seconds(), 8);
    JobSteps::Batch batch;
    const auto search = [&] {
      batch = steps.RunUntil(key + "/change", (round + 1.5) * span,
                             GraphTasks(code, change, *measured, earlier, seconds,
                                        MixBits(steps.spec().seed() + MixBits(round))),
                             change.circulant > 1 ? "searching shifts" : "swapping edges",
                             /*at_least=*/1);
      return batch.ended();
    };
    if (steps.GivesUp(key + "/change", search)) {
      result.set_unchanged(v1::OptimizeResult::OUT_OF_TIME);
      break;
    }
    if (!batch.ended()) return std::nullopt;
    const v1::GraphResult& best = std::ranges::max(batch.results, {}, [](const v1::TaskResult* of) {
                                    return of->graph().predicted_gain();
                                  })->graph();
    if (best.code() == code) {
      result.set_unchanged(best.rank_in_the_way() ? v1::OptimizeResult::RANK_WOULD_CHANGE
                                                  : v1::OptimizeResult::NO_BETTER_GRAPH);
      break;
    }
    v1::Round& report = *result.add_rounds();
    *report.mutable_measured() = *measured;
    report.set_predicted_gain(best.predicted_gain());
    report.set_sets_found(Capped(best.sets_before()));
    report.set_sets_not_removed(Capped(best.sets_after()));
    report.set_sets_removed(std::max(0, report.sets_found() - report.sets_not_removed()));
    report.set_edges_changed(context.Remember(key + "/changed", [&] {
      return CountChangedEdges(*context.GetCode(code), *context.GetCode(best.code()));
    }));
    result.set_sets_removed(result.sets_removed() + report.sets_removed());
    result.set_sets_not_removed(report.sets_not_removed());
    *result.mutable_optimized_against()->mutable_searched() = best.ranges();
    code = best.code();
    earlier = {&best, measured->fer()};
  }
  return code;
}

}  // namespace subfloor
