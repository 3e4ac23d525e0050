#include "worker/design/labels/anneal.h"

#include <set>

#include "common/recipes/recipes.h"
#include "common/seeded_random.h"
#include "tests/expectations.h"
#include "tests/reference/set_source.h"
#include "worker/estimate/word_list.h"

namespace subfloor {
namespace {

struct Problem {
  explicit Problem(const char* recipe) : code(BuildRecipe(recipe)) {}

  // From the listed words, one by one.
  double PredictedFer(const Code& labelled) const {
    const auto listing = ListWords(labelled, orbits, source, 0, 1, {UINT64_MAX, UINT64_MAX});
    double total = 0;
    for (const auto& [set_class, symbols] : listing->words) {
      for (size_t at = 0; at < symbols.size(); at += set_class.a) {
        for (int factor = 1; factor < code.q(); ++factor) {
          double fer = model.Price(set_class);
          for (int i = 0; i < set_class.a; ++i) {
            const Symbol value = code.field().Multiply(symbols[at + i].value, factor);
            fer *= model.value_factors()[code.field().Log(value)];
          }
          total += fer;
        }
      }
    }
    return total;
  }

  Code code;
  Symmetry symmetry = FindSymmetry(code, SymmetryDepth::kAll);
  Orbits orbits{code, symmetry};
  SetSource source = reference::SearchedSource(code, orbits, 4, 3);
  FerModel model{code.field(),
                 *MakeSampler(AwgnChannel{0.5}, InputFormat(code, {}), {}),
                 {{{SetKind::kElementary, 4, 2, 2, 5, 0}, {1, 30}},
                  {{SetKind::kElementary, 3, 3, 3, 3, 0}, {1, 3000}}}};
};

TEST(LabelLandscape, KeepsTheTotalThatAFreshListingGives) {
  for (const char* recipe : {"array:p=7,gamma=3,q=4", "array:p=7,gamma=3,q=16"}) {
    for (const bool circulant : {false, true}) {
      Problem problem(recipe);
      Code& code = problem.code;
      const LabelGroups groups(code, problem.symmetry, {.circulant = circulant});
      LabelLandscape landscape(code, groups, problem.model);
      ShapeBook shapes(code, SetFamily::kStable);
      VisitSource(code, problem.orbits, shapes, problem.source, 0, 1, [&](const SourceSet& found) {
        found.visit_copies(
            [&](const Placement& copy) { landscape.AddCandidate(*found.set.shape, copy); });
        return true;
      });
      SeededRandom random(1);
      for (int step = 0; step < 200; ++step) {
        const int move = random.Below(landscape.moves());
        const int power = 1 + random.Below(code.q() - 2);
        const double expected = landscape.total() + landscape.Change(move, power);
        landscape.Apply(move, power);
        ASSERT_EQ(landscape.total(), expected);
      }
      for (int edge = 0; edge < code.edges(); ++edge) {
        code.set_label(edge, code.field().Power(landscape.logs()[edge]));
      }
      EXPECT_NEAR(landscape.total() / problem.PredictedFer(code), 1, 1e-4) << recipe;
    }
  }
}

TEST(AnnealLabels, LowersThePredictedFerOfAllCandidates) {
  const Problem problem("array:p=11,gamma=3,q=4");
  Code code = problem.code;
  const auto annealed =
      AnnealLabels(code, problem.symmetry, problem.source, problem.model, {{}, 5'000'000, 1});
  EXPECT_NEAR(annealed->predicted_fer / problem.PredictedFer(code), 1, 1e-3);
  EXPECT_LT(annealed->predicted_fer, problem.PredictedFer(problem.code) / 4);
}

TEST(AnnealLabels, RemovesRealSetsWithFewChangesIfItCannotWeighTheirCandidates) {
  const Problem problem("qc:gamma=3,kappa=12,z=61,q=8");
  const WordList real =
      ListWords(problem.code, problem.orbits, problem.source, 0, 1, {UINT64_MAX, UINT64_MAX})
          ->words;
  for (const uint64_t seed : {1, 2, 3}) {
    Code code = problem.code;
    const auto annealed =
        AnnealLabels(code, problem.symmetry, {}, problem.model, {{}, 20'000'000, seed, real});
    EXPECT_EQ(annealed->candidates, 0);
    EXPECT_GT(annealed->removed_beyond, 0);
    // Multiplying a whole column makes no set real, and so is free.
    const std::vector<uint8_t> before = LabelLogs(problem.code);
    const std::vector<uint8_t> after = LabelLogs(code);
    int columns = 0;
    for (int v = 0; v < code.n(); ++v) {
      std::set<int> powers;
      for (const int edge : code.variable_edges(v))
        powers.insert((7 + after[edge] - before[edge]) % 7);
      columns += powers.size() > 1 ? 1 : 0;
    }
    EXPECT_LT(columns, code.n() / 4);
    EXPECT_LT(problem.PredictedFer(code), 0.7 * problem.PredictedFer(problem.code));
  }
}

TEST(AnnealLabels, KeepsTheStructureThatIsAskedFor) {
  const Problem problem("sc:p=7,cut=2/4/6,coupling=3,q=4");
  Code code = problem.code;
  AnnealLabels(code, problem.symmetry, problem.source, problem.model, {{true, true}, 1'000'000, 1});
  std::map<std::pair<int, int>, Symbol> by_block;
  for (const Entry& entry : code.Entries()) {
    const std::pair block{entry.check / 7 % 3, entry.variable / 7 % 7};
    ASSERT_EQ(by_block.try_emplace(block, entry.label).first->second, entry.label);
  }
  EXPECT_LT(problem.PredictedFer(code), problem.PredictedFer(problem.code));
  const Problem block_code("array:p=7,gamma=3,q=4");
  EXPECT_TRUE(Refused(
      [&] {
        LabelGroups(block_code.code, block_code.symmetry, {false, true});
      },
      "not a coupled chain"));
}

}  // namespace
}  // namespace subfloor
