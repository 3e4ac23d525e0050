#include <numeric>
#include <set>

#include "common/code/cycles.h"
#include "common/code/degrees.h"
#include "common/code/parity_part.h"
#include "common/code/rank.h"
#include "common/recipes/recipes.h"
#include "tests/expectations.h"
#include "worker/design/construction/edge_growth.h"
#include "worker/design/construction/lift_attempts.h"
#include "worker/design/graph_optimiser/graph_anneal.h"
#include "worker/design/graph_optimiser/graph_annealer.h"

namespace subfloor {
namespace {

// Weights of 2 to 4, with a dual diagonal in the last four columns.
CirculantArray IrregularArray(int z, uint64_t seed) {
  CirculantArray array = RandomArray(4, 12, z, seed);
  std::erase_if(array.blocks, [](const CirculantArray::Block& block) {
    if (block.column <= 8) return block.column % 3 == 2 && block.row == block.column % 4 + 1;
    return block.row != block.column - 9 && block.row != block.column - 8;
  });
  return array;
}

// The sum over all simple paths from `from` to `check`, through `more` further variables.
double WeightOfPaths(const Code& code, const std::vector<double>& weights, std::vector<int> path,
                     std::vector<int> checks, int more) {
  if (more == 0) return code.FindEdge(checks[0], path.back()) >= 0 ? 1 : 0;
  double sum = 0;
  for (const int check : code.variable_checks(path.back())) {
    if (std::ranges::count(checks, check) > 0) continue;
    checks.push_back(check);
    for (const int v : code.check_variables(check)) {
      if (std::ranges::count(path, v) > 0) continue;
      path.push_back(v);
      sum += weights[v] * WeightOfPaths(code, weights, path, checks, more - 1);
      path.pop_back();
    }
    checks.pop_back();
  }
  return sum;
}

TEST(ClosedCycles, EqualBruteForce) {
  const Code code = Expand(IrregularArray(19, 1));
  const LiftedGraph graph(ArrayOf(code, 1));
  SeededRandom random(1);
  std::vector<double> weights(code.n());
  for (double& weight : weights) weight = 0.2 + random.Unit();
  ClosedCycles cycles(graph, weights);
  for (int block = 0; block < graph.edges(); block += 23) {
    const auto [check, v, shift] = graph.array().blocks[block];
    cycles.Release(block);
    const CycleWeights through = cycles.At(check);
    EXPECT_EQ(through.four, 0);
    EXPECT_NEAR(through.six, weights[v] * WeightOfPaths(code, weights, {v}, {check}, 2), 1e-3);
    EXPECT_NEAR(through.eight, weights[v] * WeightOfPaths(code, weights, {v}, {check}, 3), 1e-2);
  }
}

TEST(LiftedGraph, IsTheExpandedArrayAfterAnyMoves) {
  const Code code = Expand(IrregularArray(17, 2));
  LiftedGraph graph(ArrayOf(code, 17));
  EXPECT_EQ(graph.Labelled(code), code);
  SeededRandom random(2);
  for (int move = 0; move < 30; ++move) {
    graph.SetShift(random.Below(graph.edges() / 17), random.Below(17));
    const Code expanded = Expand(graph.array());
    EXPECT_EQ(graph.Labelled(code), expanded);
    uint64_t four_cycles = 0;
    for (int column = 0; column < 12; ++column) four_cycles += graph.FourCycles(column);
    EXPECT_EQ(four_cycles * 17, 2 * CountShortCycles(expanded).cycles4);
  }
}

// Tanner's code has 465 leafless (8, 2) sets and 5,115 with b = 4.
TEST(RootedSets, CountThePublishedSetsOfTannersCode) {
  const LiftedGraph graph(ArrayOf(BuildRecipe("tanner155"), 31));
  const std::stop_token stop;
  RootedSets sets(graph, 1, stop);
  std::map<int, int> visits;
  for (int column = 0; column < 5; ++column)
    EXPECT_TRUE(sets.Visit(column, 8, 4, [&](auto /*members*/, int b) { return ++visits[b] > 0; }));
  EXPECT_EQ(visits, (std::map<int, int>{{2, 465 * 8 / 31}, {4, 5115 * 8 / 31}}));
}

TEST(ClosedThetas, EqualBruteForceInAGraphOfGirthEight) {
  const Code code = BuildRecipe("tanner155");
  ASSERT_EQ(CountShortCycles(code).cycles4 + CountShortCycles(code).cycles6, 0);
  const std::vector<double> weights = {1, 0.5, 0.25, 1, 0.5};
  const auto meet = [&](int v, int w) {
    return v != w && std::ranges::any_of(code.variable_checks(v),
                                         [&](int check) { return code.FindEdge(check, w) >= 0; });
  };
  double thetas = 0;
  for (int v = 0; v < code.n(); ++v) {
    for (int w = 0; w < v; ++w) {
      double weight = weights[v / 31] * weights[w / 31];
      std::vector<int> blocks;
      for (int u = 0; u < code.n(); ++u) {
        if (!meet(v, u) || !meet(u, w)) continue;
        weight *= weights[u / 31];
        for (const int check : code.variable_checks(u)) {
          for (const int end : {v, w}) {
            if (code.FindEdge(check, end) >= 0)
              blocks.insert(blocks.end(), {u / 31 * 3 + check / 31, end / 31 * 3 + check / 31});
          }
        }
      }
      if (blocks.size() != ClosedThetas::kEdges || meet(v, w)) continue;
      for (const int block : blocks)
        thetas += std::ranges::count(blocks, block) == 1 ? weight / ClosedThetas::kEdges : 0;
    }
  }
  ASSERT_GT(thetas, 0);
  const LiftedGraph graph(ArrayOf(code, 31));
  ClosedThetas closed(graph, weights);
  double through_edges = 0;
  for (int block = 0; block < 15; ++block) {
    closed.Release(block);
    through_edges += 31 * closed.At(graph.variable_checks(block / 3 * 31)[block % 3]);
  }
  EXPECT_NEAR(through_edges / ClosedThetas::kEdges, thetas, 1e-4 * thetas);
}

TEST(ClosedThetas, AreTheSameAfterMovesAsInANewTable) {
  CirculantArray array = IrregularArray(18, 1);
  array.blocks.insert(array.blocks.begin(),
                      {array.blocks[0].row, 0, (array.blocks[0].shift + 1) % 18});
  LiftedGraph graph(array);
  SeededRandom random(1);
  std::vector<double> weights(array.columns);
  for (double& weight : weights) weight = random.Below(5) / 4.0;
  ClosedThetas mended(graph, weights);
  double seen = 0;
  for (int move = 0; move < 200; ++move) {
    const auto blocks = static_cast<int>(array.blocks.size());
    graph.SetShift(random.Below(blocks), random.Below(18));
    const int block = random.Below(blocks);
    const int check = array.blocks[block].row * 18 + random.Below(18);
    ClosedThetas fresh(graph, weights);
    fresh.Release(block);
    mended.Release(block);
    ASSERT_NEAR(mended.At(check), fresh.At(check), 1e-5 * fresh.At(check)) << move;
    seen += fresh.At(check);
  }
  EXPECT_GT(seen, 0);
}

TEST(ClassRates, FollowTheMeasuredSlopesToClassesThatTheCodeLacks) {
  std::map<ClassRates::Size, ClassRates::Observed> observed;
  double total = 0;
  for (const auto& [a, b] : {std::pair(5, 2), std::pair(6, 2), std::pair(7, 1), std::pair(5, 3)}) {
    const double sets = std::round(std::exp(2.0 * (a - 5) + 3.0 * (b - 1)));
    total += (observed[{a, b}] = {sets, sets * std::exp(-2.0 * a - 3.0 * b)}).share;
  }
  for (auto& [size, of] : observed) of.share /= total;
  const ClassRates rates(observed);
  EXPECT_NEAR(std::log(rates.Of(4, 1) * total), -11, 0.4);
  EXPECT_NEAR(std::log(rates.Of(6, 2) * total), -18, 0.1);
}

TEST(ParityPart, IsADualDiagonalOrATriangleAtEitherEnd) {
  CirculantArray array = IrregularArray(17, 1);
  EXPECT_EQ(ParityPart(array), (std::vector{8, 9, 10, 11}));
  std::erase_if(array.blocks, [](const auto& block) { return block.column == 8 && block.row > 0; });
  EXPECT_EQ(ParityPart(ArrayOf(Expand(array), 1)).size(), 4 * 17);
  for (CirculantArray::Block& block : array.blocks) block.column = 11 - block.column;
  EXPECT_EQ(ParityPart(array), (std::vector{0, 1, 2, 3}));
  EXPECT_TRUE(ParityPart(RandomArray(3, 8, 17, 1)).empty());
}

// The leafless sets of a code with this a and at most this b.
int CountLeafless(const Code& code, int a, int max_b) {
  int count = 0;
  EnumerateSets(code, Orbits(code, FindSymmetry(code, SymmetryDepth::kNone)),
                {SetFamily::kLeafless, a, max_b}, {}, [&](auto /*set*/) { return ++count > 0; });
  return count;
}

TEST(AnnealGraph, RemovesTheMeasuredClassAndKeepsTheRest) {
  for (const int circulant : {23, 1}) {
    SCOPED_TRACE(circulant);
    Code code = BuildRecipe("qc:gamma=3,kappa=9,z=23,q=4");
    code.Puncture(std::vector{0, 1});
    ASSERT_GT(CountLeafless(code, 4, 2), 0);
    const std::vector<Cause> causes = {{{SetKind::kElementary, 4, 2, 2, 5, 0}, 1, {}}};
    const Code changed = AnnealGraph(code, causes, {circulant, {1}, 1})->code;
    // Without circulants, a graph this dense keeps a few.
    EXPECT_LE(CountLeafless(changed, 4, 2), circulant > 1 ? 0 : CountLeafless(code, 4, 2) / 5);
    EXPECT_EQ(CountShortCycles(changed).cycles4, 0);
    EXPECT_EQ(Rank(changed), Rank(code));
    EXPECT_EQ(changed.punctured(), code.punctured());
    EXPECT_EQ(FindCirculant(changed), circulant);
    EXPECT_TRUE(changed.regular() && changed.max_check_degree() == 9);
    EXPECT_TRUE(
        std::ranges::equal(changed.variable_checks(circulant), code.variable_checks(circulant)));
  }
}

TEST(AnnealGraph, LeavesAChainAChainAndPutsDiffuseFailuresDownToCycles) {
  const Code code = BuildRecipe("sc:p=11,cut=3/6/9,coupling=6");
  const Code changed = AnnealGraph(code, {{{}, 1, {}}}, {11, {}, 0.3})->code;
  EXPECT_LT(CountShortCycles(changed).cycles6, CountShortCycles(code).cycles6);
  EXPECT_EQ(FindChain(changed)->positions, 6);
}

TEST(AnnealGraph, SpreadsACrowdedBaseAndKeepsTheDegreesAndTheEncoder) {
  // Two halves that share no row, and a triangle that joins them.
  std::vector<int> columns(32);
  std::iota(columns.begin(), columns.end(), 0);
  CirculantArray array = SeparableArray(47, {0, 1, 2, 3, 4, 5, 6, 7}, columns);
  std::erase_if(array.blocks, [](const CirculantArray::Block& block) {
    if (block.column >= 24) return block.row != block.column - 24 && block.row != block.column - 23;
    return block.row / 4 != block.column % 2 || block.row % 4 == block.column / 2 % 4;
  });
  const Code code = Expand(array);
  const auto anneal = [&](bool base) {
    return AnnealGraph(code, {{{}, 1, {}}}, {.circulant = 47, .seconds = 0.2, .base = base})->code;
  };
  const Code moved = anneal(true);
  const auto eights = [](const Code& of) {
    const LiftedGraph graph(ArrayOf(of, 47));
    return FailureModel(graph, {.eight = 1}, {}).Predict().fer;
  };
  EXPECT_LT(eights(moved), 0.75 * eights(anneal(false)));
  EXPECT_EQ(CountShortCycles(moved).cycles4, 0);
  EXPECT_EQ(FindCirculant(moved), 47);
  EXPECT_EQ(ParityPart(ArrayOf(moved, 47)), ParityPart(array));
  for (int v = 0; v < code.n(); ++v) ASSERT_EQ(moved.variable_degree(v), code.variable_degree(v));
  for (int c = 0; c < code.checks(); ++c) ASSERT_EQ(moved.check_degree(c), code.check_degree(c));
}

TEST(AnnealGraph, BreaksASetThatWasFoundAndThatNoModelCounts) {
  const Code code = BuildRecipe("qc:gamma=3,kappa=8,z=31");
  std::vector<int> set;
  EnumerateSets(code, Orbits(code, FindSymmetry(code, SymmetryDepth::kStructure)),
                {SetFamily::kLeafless, 6, 4}, {}, [&](std::span<const int> found) {
                  set.assign(found.begin(), found.end());
                  return false;
                });
  ASSERT_EQ(set.size(), 6);
  const LiftedGraph graph(ArrayOf(code, 31));
  FoundSubgraphs found(graph, 24);
  found.Add(set, 0.5);
  const auto checks_of_set = [&](const auto& of) {
    std::set<int> checks;
    for (const int v : set)
      checks.insert(of.variable_checks(v).begin(), of.variable_checks(v).end());
    return checks.size();
  };
  const std::stop_token stop;
  const auto only_cycles = [&](const LiftedGraph& of, size_t /*movable*/) {
    return FailureModel(of, {GraphAnnealer::kForbidden, 1e-3, 0}, stop);
  };
  GraphAnnealer annealer(graph.array(), {0, 8}, {}, 1e9, 1, only_cycles, stop);
  EXPECT_GT(annealer.Break(found, 1e9), 0);
  EXPECT_GT(checks_of_set(annealer.graph()), checks_of_set(code));
  EXPECT_EQ(CountChangedEdges(code, annealer.graph().Labelled(code)), 31);
}

TEST(AnnealShortestCycles, CountsAsTheExpandedMatrixDoesAndKeepsTheGirth) {
  for (const uint64_t seed : {1, 2, 3}) {
    const CirculantArray array = ArrayOf(Expand(RandomArray(4, 10, 41, seed)), 41);
    const CirculantArray annealed = AnnealShortestCycles(array, 6, {.seconds = 0.05, .seed = seed});
    const CycleCounts before = CountShortCycles(Expand(array));
    const CycleCounts after = CountShortCycles(Expand(annealed));
    EXPECT_NEAR(41 * CountShortestCycles(array, 6), before.cycles6, 1e-6);
    EXPECT_EQ(after.cycles4, 0);
    EXPECT_LT(after.cycles6, before.cycles6 / 2);
  }
}

TEST(Lift, HasItsGirthAndItsBaseWithParallelEdges) {
  SeededRandom random(3);
  for (const BaseMatrix& base : {BaseMatrix{{1, 2, 0, 0, 0}, {0, 1, 1, 1, 1}, {0, 2, 2, 1, 2}},
                                 BaseMatrix(3, std::vector(6, 1))}) {
    int found = 0;
    for (int attempt = 0; attempt < 60; ++attempt) {
      const std::optional<CirculantArray> lift = AttemptLift(base, 45, {8}, random, {}).lift;
      if (!lift) continue;
      ++found;
      const Code code = Expand(*lift);
      EXPECT_GE(Girth(code, CountShortCycles(code)), 8);
      BaseMatrix counted(base.size(), std::vector<int>(base[0].size()));
      for (const CirculantArray::Block& block : lift->blocks) ++counted[block.row][block.column];
      EXPECT_EQ(counted, base);
    }
    EXPECT_GT(found, 10);
  }
}

// Fossorier's bounds for a full array: kappa for girth 6, and (gamma - 1) (kappa - 1) + 1 for 8.
TEST(Lift, TheLeastCirculantIsThePublishedBound) {
  const BaseMatrix base(3, std::vector(7, 1));
  EXPECT_EQ(LeastCirculant(base, 6), 7);
  EXPECT_EQ(LeastCirculant(base, 8), 13);
}

TEST(EdgeGrowth, KeepsTheDegreesAndSpreadsTheEdges) {
  const std::vector<int> degrees = DegreesOf("2:0.3, 3:0.5, 8:0.2", 1000);
  EXPECT_EQ(std::reduce(degrees.begin(), degrees.end()), 3700);
  const Code code = GrowEdges(degrees, 500, 1);
  for (int v = 0; v < code.n(); ++v) ASSERT_EQ(code.variable_degree(v), degrees[v]);
  EXPECT_LE(code.max_check_degree(), 9);
  EXPECT_EQ(CountShortCycles(code).cycles4, 0);
  // Hu, Eleftheriou and Arnold reach girth 8 at this length.
  const Code regular = GrowEdges(DegreesOf("3", 504), 252, 1);
  EXPECT_EQ(Girth(regular, CountShortCycles(regular)), 8);
}

}  // namespace

}  // namespace subfloor
