
#include "common/code/circulants.h"
#include "common/code/cycles.h"
#include "common/seeded_random.h"
#include "tests/expectations.h"
#include "worker/design/array_codes/cutting_vector.h"
#include "worker/design/array_codes/rising_lists.h"
#include "worker/design/coupling/cycle_search.h"
#include "worker/design/coupling/overlaps.h"

namespace subfloor {
namespace {

std::vector<int> Some(int count, int p, SeededRandom& random) {
  std::vector<int> numbers = FirstNumbers(p);
  random.Shuffle(numbers);
  numbers.resize(count);
  return numbers;
}

int64_t Cycles(int p, int length, const std::vector<int>& cut,
               const std::vector<int>& rows = {0, 1, 2}) {
  return CutCounter(Triangle(static_cast<int>(cut.size())), p, rows, FirstNumbers(p), length)
      .Count(cut);
}

TEST(CuttingVectors, GiveTheReferenceCounts) {
  EXPECT_EQ(Cycles(7, 500, {2, 4, 6}), 55'930);
  EXPECT_EQ(Cycles(7, 500, {1, 2, 6}), 59'458);
  EXPECT_EQ(Cycles(17, 30, {4, 9, 13}), 59'024);
  EXPECT_EQ(Cycles(17, 30, {3, 7, 11, 15}, {0, 1, 2, 3}), 238'697);
  EXPECT_EQ(Cycles(23, 8, {5, 11, 18}), 38'732);
  EXPECT_EQ(Cycles(29, 50, {6, 14, 21}), 521'913);
  EXPECT_EQ(Cycles(29, 50, {4, 7, 13}), 635'651);
  EXPECT_EQ(Cycles(29, 50, {4, 7, 13}, {0, 1, 4}), 657'198);
  EXPECT_EQ(Cycles(29, 50, {4, 7, 13}, {0, 1, 8}), 652'906);
  EXPECT_EQ(Cycles(43, 50, {10, 22, 34}), 1'749'498);
  EXPECT_EQ(Cycles(67, 50, {15, 31, 47}), 6'802'912);
  EXPECT_EQ(Cycles(29, 5, {6, 14, 21}), 46'893);
  EXPECT_EQ(CutCounter(Diamond(), 29, {0, 1, 2}, FirstNumbers(29), 5).Count({6, 14, 21}), 28'333);
}

TEST(CuttingVectors, TheBestPairIsThatOfTryingAll) {
  SeededRandom random(1);
  for (const SetShape& shape : {Triangle(3), Diamond(), Triangle(4)}) {
    const CutCounter counter(shape, 13, Some(shape.gamma, 13, random), Some(11, 13, random),
                             2 + random.Below(5));
    int64_t by_pairs = INT64_MAX;
    for (int64_t head = 0; head < CountRising(12, shape.gamma - 2); ++head) {
      std::vector<int> cut = RisingList(12, shape.gamma - 2, head);
      cut.resize(shape.gamma);
      const int64_t count = counter.ChoosePair(cut, shape.gamma - 2);
      EXPECT_TRUE(count == INT64_MAX || count == counter.Count(cut));
      by_pairs = std::min(by_pairs, count);
    }
    int64_t least = INT64_MAX;
    for (int64_t i = 0; i < CountRising(12, shape.gamma); ++i)
      least = std::min(least, counter.Count(RisingList(12, shape.gamma, i)));
    EXPECT_EQ(by_pairs, least);
  }
}

Entries RandomTable(size_t size, int values, SeededRandom& random) {
  Entries table(size);
  for (int& entry : table) entry = random.Below(values);
  return table;
}

TEST(BlockCycles, CountWhatTheExpandedChainHas) {
  SeededRandom random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const int gamma = 3 + trial % 3;
    const int length = 1 + random.Below(6);
    const std::vector<int> rows = Some(gamma, 11, random);
    const std::vector<int> columns = Some(8, 11, random);
    const Entries components = RandomTable(gamma * 8, 2 + trial % 4, random);
    CirculantArray array = SeparableArray(11, rows, columns);
    const BlockCycles separable = InChain(
        SeparableCycles(11, rows, columns, TriplesOf({FirstNumbers(gamma)})), components, length);
    EXPECT_EQ(11 * ClosedWeight(separable, components, 0),
              CountShortCycles(Expand(Couple(array, components, length))).cycles6);

    const Entries powers = RandomTable(components.size(), 11, random);
    for (size_t i = 0; i < powers.size(); ++i) array.blocks[i].shift = powers[i];
    const CycleCounts found = CountShortCycles(Expand(Couple(array, components, length)));
    EXPECT_EQ(
        11 * ClosedWeight(InChain(ProtographCycles(gamma, 8), components, length), powers, 11),
        found.cycles4 + found.cycles6);
  }
}

CycleProblem Spreading(int gamma, int p, int memory) {
  return {
      SeparableCycles(p, FirstNumbers(gamma), FirstNumbers(p), TriplesOf({FirstNumbers(gamma)})),
      memory + 1, false, FirstNumbers(gamma * p)};
}

TEST(CycleCosts, FollowEveryChange) {
  SeededRandom random(3);
  for (const CycleProblem& problem :
       {Spreading(4, 7, 2), CycleProblem{ProtographCycles(4, 7), 5, true, {}}}) {
    CycleCosts costs(problem, RandomTable(28, problem.values, random));
    for (int step = 0; step < 200; ++step) {
      costs.Set(random.Below(28), random.Below(problem.values));
      ASSERT_EQ(costs.total(), problem.Cost(costs.table()));
    }
  }
}

TEST(Spreading, BranchAndBoundFindsTheReferenceOptima) {
  for (const auto& [gamma, p, least] :
       {std::tuple{3, 5, 0}, std::tuple{3, 7, 3}, std::tuple{4, 5, 8}}) {
    const CycleProblem problem = Spreading(gamma, p, 1);
    int64_t found = INT64_MAX;
    for (int part = 0; part < 3; ++part) {
      ProofPart proof{part, 3};
      if (const auto table = BranchOnEntries(problem, Entries(gamma * p), proof))
        found = std::min(found, problem.Cost(*table));
    }
    EXPECT_EQ(found, least);
  }
}

TEST(Spreading, TabuSearchBeatsTheGuidedOneAndLeavesFixedEntries) {
  CycleProblem problem = Spreading(4, 11, 1);
  problem.free.erase(problem.free.begin(), problem.free.begin() + 3);
  const Entries start(44, 1);
  const Entries guided = GuidedSearch(problem, start, 1);
  const Entries tabu = TabuSearch(problem, start, 1, 3'000'000);
  EXPECT_LT(problem.Cost(guided), problem.Cost(start) / 3);
  EXPECT_LE(problem.Cost(tabu), problem.Cost(guided));
  EXPECT_EQ(tabu[0] + tabu[1] + tabu[2] + guided[0] + guided[1] + guided[2], 6);
}

TEST(Overlaps, ThePartitionIsTheBestBalancedOne) {
  BlockCycles hexagons = ProtographCycles(3, 5);
  std::erase_if(hexagons, [](const BlockCycle& cycle) { return cycle.length == 4; });
  const auto count = [&](const Entries& table) {
    return ClosedWeight(InChain(hexagons, table, 30), table, 0);
  };
  Entries table(8, 0);
  table.resize(15, 1);
  int64_t least = INT64_MAX;
  do {
    least = std::min(least, count(table));
  } while (std::ranges::next_permutation(table).found);
  const Entries found = PartitionProtograph(3, 5, 1, 30, 1, 1'000'000);
  EXPECT_EQ(std::ranges::count(found, 1), 7);
  EXPECT_EQ(count(found), least);
}

}  // namespace
}  // namespace subfloor
