#include "common/code/cycles.h"
#include "common/code/rank.h"
#include "common/recipes/recipes.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"

namespace subfloor {
namespace {

using reference::RandomCode;

TEST(Field, MultipliesAsPolynomialsDo) {
  for (int q = 2; q <= 256; q *= 2) {
    const Field field(q);
    for (int a = 0; a < q; ++a) {
      for (int b = 0; b < q; ++b) {
        int product = 0;
        for (int bit = field.bits() - 1; bit >= 0; --bit) {
          product <<= 1;
          if (product >= q) product ^= field.polynomial();
          if ((b >> bit & 1) != 0) product ^= a;
        }
        ASSERT_EQ(field.Multiply(a, b), product);
      }
      ASSERT_TRUE(a == 0 || field.Multiply(a, field.Inverse(a)) == 1);
    }
  }
}

TEST(Field, RefusesWhatIsNoField) {
  EXPECT_TRUE(Refused([] { return Field(6); }, "power of two"));
  EXPECT_TRUE(Refused([] { return Field(512); }, "power of two"));
  EXPECT_TRUE(Refused([] { return Field(16, 31); }, "not primitive"));
}

TEST(Rank, EqualsDenseEliminationOnRandomCodes) {
  for (int seed = 0; seed < 300; ++seed) {
    const Code code =
        RandomCode(2 << seed % 4, 10 + seed % 50, 8 + seed % 37, seed % 3, 2 + seed % 5, seed);
    const int nullity = NullSpace(code.field(), reference::DenseMatrix(code)).rows();
    ASSERT_EQ(Rank(code), code.n() - nullity) << "seed " << seed;
  }
}

// These leave far more free unknowns than the narrow system takes.
TEST(Rank, EqualsDenseEliminationOnHeavyCodesWithRepeatedRows) {
  for (const int q : {2, 3, 4, 8}) {
    const Code heavy = RandomCode(q, 300, 200, 20, 30, q);
    std::vector<Entry> entries = heavy.Entries();
    for (const Entry& entry : heavy.Entries()) {
      if (entry.check < 10 * q) entries.push_back({200 + entry.check, entry.variable, entry.label});
    }
    const Code code(heavy.field(), 300, 200 + 10 * q, entries);
    EXPECT_EQ(Rank(code), code.n() - NullSpace(code.field(), reference::DenseMatrix(code)).rows())
        << q;
  }
}

// Hundreds of free unknowns, which are eliminated a byte at a time.
TEST(Rank, EqualsDenseEliminationOnLargeBinaryCodes) {
  for (int seed = 0; seed < 6; ++seed) {
    const Code code = RandomCode(2, 500 + 60 * seed, 640, 12, 12 + seed % 2, seed);
    EXPECT_EQ(Rank(code), code.n() - NullSpace(code.field(), reference::DenseMatrix(code)).rows())
        << seed;
  }
  EXPECT_EQ(Rank(BuildRecipe("array:p=199,gamma=12")), 12 * 199 - 11);
}

TEST(Rank, CountsTheRedundantRowsOfKnownCodes) {
  EXPECT_EQ(Rank(BuildRecipe("tanner155")), 91);
  EXPECT_EQ(Rank(BuildRecipe("array:p=47,gamma=4")), 2209 - 2024);
}

// Counts closed walks that repeat no node, by their number of variables.
void Walk(const Code& code, std::vector<int>& variables, std::vector<int>& checks,
          std::vector<uint64_t>& closed) {
  for (const int c : code.variable_checks(variables.back())) {
    if (std::ranges::count(checks, c) != 0) continue;
    checks.push_back(c);
    for (const int v : code.check_variables(c)) {
      if (v == variables[0] && variables.size() > 1) ++closed[variables.size()];
      if (std::ranges::count(variables, v) != 0 || variables.size() + 1 == closed.size()) continue;
      variables.push_back(v);
      Walk(code, variables, checks, closed);
      variables.pop_back();
    }
    checks.pop_back();
  }
}

TEST(Cycles, EqualBruteForceOnRandomCodes) {
  for (int seed = 0; seed < 300; ++seed) {
    const bool dense = seed % 3 == 0;
    const Code code = dense ? RandomCode(2, 7, 6, 1, 5, seed) : RandomCode(2, 12, 14, 1, 2, seed);
    std::vector<uint64_t> closed(code.n() + 1);
    for (int v = 0; v < code.n(); ++v) {
      std::vector<int> variables = {v};
      std::vector<int> checks;
      Walk(code, variables, checks, closed);
    }
    const auto shortest = std::ranges::find_if(closed, [](uint64_t walks) { return walks > 0; });
    const CycleCounts counts = CountShortCycles(code);
    ASSERT_EQ(counts.cycles4, closed[2] / 4) << "seed " << seed;
    ASSERT_EQ(counts.cycles6, closed[3] / 6) << "seed " << seed;
    ASSERT_EQ(Girth(code, counts), shortest == closed.end() ? 0 : 2 * (shortest - closed.begin()));
  }
}

uint64_t Cycles6(const char* recipe) { return CountShortCycles(BuildRecipe(recipe)).cycles6; }

TEST(Recipes, HaveTheKnownCycleCounts) {
  EXPECT_EQ(Cycles6("array:p=11,gamma=3"), 121 * 10);
  EXPECT_EQ(Cycles6("array:p=11,gamma=5"), 121 * 100);
  EXPECT_EQ(Cycles6("sc:p=23,cut=5/11/18,coupling=8"), 38'732);
  EXPECT_EQ(Cycles6("sc:p=17,cut=3/7/11/15,coupling=30"), 238'697);
  EXPECT_EQ(Cycles6("sc:p=29,cut=4/7/13,coupling=50,rows=0/1/8"), 652'906);
  const Code tanner = BuildRecipe("tanner155");
  EXPECT_EQ(Girth(tanner, CountShortCycles(tanner)), 8);
}

TEST(Recipes, ShiftToTheRight) {
  const Code code = BuildRecipe("scb:p=7,rows=0/3,columns=1/2");
  EXPECT_GE(code.FindEdge(7 + 2, 7 + (2 + 6) % 7), 0);
}

TEST(Recipes, QuasiCyclicIsSeededAndHasNoFourCycles) {
  const Code code = BuildRecipe("qc:gamma=5,kappa=41,z=82,seed=3,q=4");
  EXPECT_EQ(code.n(), 41 * 82);
  EXPECT_EQ(code.q(), 4);
  EXPECT_EQ(CountShortCycles(code).cycles4, 0);
  EXPECT_TRUE(code == BuildRecipe("QC:z=82, kappa=41, gamma=5, q=4, seed=3"));
  EXPECT_FALSE(code == BuildRecipe("qc:gamma=5,kappa=41,z=82,seed=4,q=4"));
}

TEST(Recipes, SayWhatIsWrong) {
  for (const auto& test : std::vector<std::pair<std::string, std::string>>{
           {"array:p=48,gamma=4", "nearest primes are 47 and 53"},
           {"array:p=47,gama=4", "did you mean 'gamma'"},
           {"array:p=47", "gamma is missing"},
           {"array:p=47,gamma=4,seed=2", "needs q"},
           {"scb:p=7,rows=0/1/1", "rows lists 1 twice"},
           {"scb:p=7,rows=0,1", "lists use slashes"},
           {"array:p=100003,gamma=4", "columns"},
           {"sc:p=7,cut=2/4/6,coupling=4000000", "columns"},
           {"qc:gamma=3,kappa=9,z=8", "at least kappa"},
           {"tanner155:q=6", "power of two"}}) {
    EXPECT_TRUE(Refused([&] { BuildRecipe(test.first); }, test.second)) << test.first;
  }
}

}  // namespace
}  // namespace subfloor
