#include <gtest/gtest.h>

#include "common/code/recipes.h"
#include "common/estimate/list_controller.h"
#include "common/stats/normal.h"
#include "tests/reference/set_source.h"
#include "worker/estimate/importance.h"

namespace subfloor {
namespace {

// Six separate pairs, each a repetition code, so that the words' events add up.
TEST(ListController, RunsToItsPrecisionAndMeetsAClosedForm) {
  std::vector<Entry> entries(12);
  for (int v = 0; v < 12; ++v) entries[v] = {v / 2, v, 1};
  const Code code(Field(2), 12, 6, entries);
  const Experiment experiment{AwgnChannel{0.15}, {.clip = 40}, {1, 1}};
  const Orbits orbits(code, FindSymmetry(code, SymmetryDepth::kAll));
  const WordList words = ListWords(code, orbits, reference::SearchedSource(code, orbits, 2, 0), 0,
                                   1, {UINT64_MAX, UINT64_MAX})
                             ->words;
  ListController controller({{words.begin()->first, 6}}, {.precision = 0.05});
  while (controller.end() == SamplingEnd::kNotYet) {
    std::vector<ByTilt> allocation(1);
    std::ranges::copy(controller.allocation(), allocation[0].begin());
    std::vector<ListController::Result> results;
    for (const auto& [first, trials] : controller.Requests())
      results.push_back({*SampleFailures(code, experiment, words, allocation, first, trials)});
    controller.Accept(results, /*out_of_time=*/false);
  }
  const WeightedTally tally = controller.Pooled().tally;
  EXPECT_EQ(controller.end(), SamplingEnd::kPrecision);
  EXPECT_NEAR(tally.failures.sum / tally.trials / (6 * NormalTail(std::sqrt(2) / 0.15)), 1, 0.1);
  EXPECT_TRUE(DoubtsOfList(tally, true).empty());
}

}  // namespace

}  // namespace subfloor
