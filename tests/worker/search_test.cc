#include <numeric>
#include <random>
#include <set>

#include "common/code/hidden_circulants.h"
#include "common/recipes/recipes.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "tests/reference/sets.h"
#include "worker/search/census.h"
#include "worker/search/impulse.h"

namespace subfloor {
namespace {

using Counts = std::map<int, uint64_t>;

Counts ByB(const Census::Rows& rows) {
  Counts counts;
  for (const auto& [key, row] : rows) counts[key.first.b] += row.count;
  return counts;
}

std::pair<Census::Rows, Census::Rows> Search(const Code& code, const SearchRange& range,
                                             SymmetryDepth depth = SymmetryDepth::kAll,
                                             int parts = 1, bool covers = true) {
  Symmetry symmetry = FindSymmetry(code, depth);
  if (depth != SymmetryDepth::kNone) AddHiddenCirculants(code, symmetry);
  const Orbits orbits(code, symmetry);
  Census census(code, orbits, range);
  for (int part = 0; part < parts; ++part) {
    EnumerateSets(code, orbits, range, {.number = part, .parts = parts, .covers = covers},
                  [&](std::span<const int> set) {
                    census.Add(set);
                    return true;
                  });
  }
  return {census.Sets(), census.Candidates()};
}

// Returns the number of real sets.
uint64_t ExpectAsBruteForce(const Code& code, const SearchRange& range, int parts,
                            SymmetryDepth depth = SymmetryDepth::kAll) {
  const auto expected =
      reference::CountSetsByBruteForce(code, range.family, range.size, range.max_b);
  const auto [sets, candidates] = Search(code, range, depth, parts);
  EXPECT_EQ(ByB(sets), expected.real);
  EXPECT_EQ(ByB(Search(code, range, depth, parts, /*covers=*/false).first), expected.real);
  EXPECT_EQ(ByB(candidates), expected.candidates);
  Classifier classifier(code);
  uint64_t total = 0;
  for (const auto& [key, row] : sets) {
    EXPECT_EQ(classifier.Analyse(row.example).set_class, key.first);
    total += row.count;
  }
  return total;
}

constexpr std::array kFamilies = {SetFamily::kAbsorbing,      SetFamily::kElementary,
                                  SetFamily::kFullyAbsorbing, SetFamily::kOscillating,
                                  SetFamily::kLeafless,       SetFamily::kStable};

TEST(Search, EqualsBruteForceOnRandomCodes) {
  std::map<std::pair<SetFamily, bool>, uint64_t> found;
  for (int seed = 0; seed < 400 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const int q = std::array{2, 4, 2, 8, 2, 4, 2, 16}[seed % 8];
    const int least = std::array{3, 2, 4, 0, 3}[seed % 5];
    const Code code =
        reference::RandomCode(q, 13, 9 + seed % 11, least, std::max(least, 3 + seed % 3), seed);
    for (const SetFamily family : kFamilies) {
      const SearchRange range{family, 1 + seed % 7 % (q == 16 ? 3 : (q == 8 ? 4 : 7)), seed % 9};
      found[{family, q > 2}] += ExpectAsBruteForce(code, range, 1 + seed % 6 / 3 * 4);
    }
  }
  for (const auto& [kind, sets] : found) EXPECT_GT(sets, 10);
}

// Most columns have weight 2, so the sets are long and thin, and a few heavy ones close them.
TEST(Search, EqualsBruteForceOnThinSetsOfIrregularCodes) {
  uint64_t found = 0;
  for (int seed = 0; seed < 12 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    constexpr int kChecks = 13;
    std::vector<Entry> entries = reference::RandomCode(2, 8, kChecks, 3, 7, seed).Entries();
    for (int step = 0; step + 1 < kChecks; ++step) {
      entries.push_back({step, 8 + step, 1});
      entries.push_back({step + 1, 8 + step, 1});
    }
    const Code code(Field(2), 7 + kChecks, kChecks, entries);
    found += ExpectAsBruteForce(code, {SetFamily::kAbsorbing, 6 + seed / 2, seed % 2}, 3);
  }
  EXPECT_GT(found, 50);
}

TEST(Search, EqualsBruteForceOnSymmetricCodes) {
  uint64_t found = 0;
  for (const char* recipe :
       {"array:p=5,gamma=3", "array:p=5,gamma=4,q=4", "qc:gamma=3,kappa=4,z=6,q=4",
        "array:p=5,gamma=3,q=3", "array:p=5,gamma=4,q=3", "sc:p=3,cut=1/2,coupling=3",
        "sc:p=3,cut=1/2/2,coupling=3,q=4"}) {
    SCOPED_TRACE(recipe);
    for (const SetFamily family : kFamilies) {
      for (int size = 3; size <= 5; ++size) {
        found += ExpectAsBruteForce(BuildRecipe(recipe), {family, size, 6}, 3);
      }
    }
  }
  EXPECT_GT(found, 10'000);
}

Code Shuffled(const Code& code, bool checks_too, uint64_t seed) {
  std::mt19937 random(seed);
  std::vector<int> variables(code.n());
  std::vector<int> checks(code.checks());
  std::iota(variables.begin(), variables.end(), 0);
  std::iota(checks.begin(), checks.end(), 0);
  std::ranges::shuffle(variables, random);
  if (checks_too) std::ranges::shuffle(checks, random);
  std::vector<Entry> entries = code.Entries();
  for (Entry& entry : entries)
    entry = {checks[entry.check], variables[entry.variable], entry.label};
  return {code.field(), code.n(), code.checks(), entries};
}

// A code of DVB-S2's kind, with one group of z information bits and `step` * z checks.
Code RepeatAccumulate(int q, int z, int step, uint64_t seed) {
  std::mt19937 random(seed);
  const int m = step * z;
  std::vector<int> addresses(m);
  std::iota(addresses.begin(), addresses.end(), 0);
  std::ranges::shuffle(addresses, random);
  std::vector<Entry> entries;
  const auto add = [&](int check, int variable) {
    entries.push_back({check, variable, static_cast<Symbol>(1 + random() % (q - 1))});
  };
  for (int v = 0; v < z; ++v) {
    for (int i = 0; i < 3; ++i) add((addresses[i] + v * step) % m, v);
  }
  for (int c = 0; c < m; ++c) {
    add(c, z + c);
    if (c > 0) add(c, z + c - 1);
  }
  return {Field(q), z + m, m, entries};
}

TEST(Search, EqualsBruteForceOnCodesThatLackOneEdgeOfTheirSymmetry) {
  uint64_t found = 0;
  for (int seed = 0; seed < 120 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const int q = seed % 3 == 0 ? 4 : 2;
    const int z = 3 + seed % 4;
    const Code code = Shuffled(RepeatAccumulate(q, z, 2, seed), /*checks_too=*/true, seed);
    const auto hidden = FindHiddenCirculants(code);
    // Addresses a third of the ring apart make equal columns, which come back before z steps.
    std::set<std::vector<int>> columns;
    for (int v = 0; v < code.n(); ++v)
      columns.emplace(code.variable_checks(v).begin(), code.variable_checks(v).end());
    EXPECT_EQ(hidden && hidden->closing && hidden->z == z, std::ssize(columns) == code.n());
    for (const SetFamily family : kFamilies) {
      const SearchRange range{family, 1 + seed % 7 % (q == 4 ? 5 : 7), seed % 5};
      found += ExpectAsBruteForce(code, range, 1 + seed % 11 / 6 * 4, SymmetryDepth::kStructure);
    }
  }
  EXPECT_GT(found, 1000);
}

Counts Absorbing(const char* recipe, int size, int max_b) {
  return ByB(Search(BuildRecipe(recipe), {SetFamily::kAbsorbing, size, max_b}).first);
}

TEST(Search, MeetsThePublishedCountsOfTheTannerCode) {
  const std::vector<Counts> expected = {{},          {},
                                        {},          {{4, 465}},
                                        {{3, 155}},  {{4, 930}},
                                        {{3, 930}},  {{2, 465}, {4, 5115}},
                                        {{3, 1860}}, {{2, 1395}, {4, 29'295}}};
  for (int a = 1; a <= 10; ++a) EXPECT_EQ(Absorbing("tanner155", a, 4), expected[a - 1]) << a;
  EXPECT_EQ(ByB(Search(BuildRecipe("tanner155"), {SetFamily::kLeafless, 11, 4}).first),
            (Counts{{3, 6200}}));
}

TEST(Search, MeetsTheKnownCountsOfArrayCodes) {
  EXPECT_EQ(Absorbing("array:p=13,gamma=3", 3, 3), (Counts{{3, 169 * 12}}));
  EXPECT_EQ(Absorbing("array:p=13,gamma=3", 4, 2), (Counts{{2, 3 * 169 * 12 / 2}}));
  EXPECT_EQ(Absorbing("array:p=7,gamma=4", 4, 4), (Counts{{4, 294}}));
  EXPECT_EQ(Absorbing("array:p=7,gamma=4", 6, 4), (Counts{{2, 588}, {4, 1764}}));
  EXPECT_EQ(Absorbing("array:p=19,gamma=4", 5, 4), (Counts{{4, 12'996}}));
  EXPECT_EQ(Absorbing("array:p=19,gamma=4", 6, 4), (Counts{{4, 32'490}}));
  EXPECT_EQ(Absorbing("array:p=47,gamma=4", 5, 4), Counts{});
  EXPECT_EQ(Absorbing("array:p=47,gamma=4", 6, 4), (Counts{{4, 508'070}}));
  EXPECT_EQ(Absorbing("scb:p=47,rows=0/1/3/4", 6, 4), (Counts{{4, 406'456}}));
  EXPECT_EQ(Absorbing("array:p=19,gamma=5", 4, 9), (Counts{{8, 6498}}));
  EXPECT_EQ(Absorbing("array:p=19,gamma=5", 5, 9), (Counts{{9, 116'964}}));
  EXPECT_EQ(Absorbing("sc:p=29,cut=6/14/21,coupling=5", 3, 3), (Counts{{3, 46'893}}));
  EXPECT_EQ(Absorbing("sc:p=29,cut=6/14/21,coupling=5", 4, 2), (Counts{{2, 28'333}}));
}

TEST(Search, NamesShapesTheSameWhateverTheNumberingAndSymmetry) {
  const Code code = BuildRecipe("tanner155");
  std::vector<Entry> entries = code.Entries();
  for (Entry& entry : entries) entry = {entry.check * 7 % 93, entry.variable * 3 % 155, 1};
  const auto shapes = [](const Code& numbered, SymmetryDepth depth) {
    std::map<std::string, uint64_t> counts;
    for (const auto& [key, row] : Search(numbered, {SetFamily::kAbsorbing, 8, 4}, depth).first) {
      counts[key.second] = row.count;
    }
    return counts;
  };
  const auto expected = shapes(code, SymmetryDepth::kStructure);
  EXPECT_GT(expected.size(), 2);
  EXPECT_EQ(shapes(Code(Field(2), 155, 93, entries), SymmetryDepth::kAll), expected);
  EXPECT_EQ(shapes(code, SymmetryDepth::kNone), expected);
}

TEST(Symmetry, IsReadOffThePlainMatrix) {
  const Code coupled = BuildRecipe("sc:p=11,cut=2/5/8,coupling=6");
  const Symmetry symmetry = FindSymmetry(coupled, SymmetryDepth::kStructure);
  EXPECT_EQ(symmetry.circulant, 11);
  EXPECT_EQ(symmetry.block_variables, 121);
  EXPECT_EQ(Orbits(coupled, symmetry).roots().size(), 11);
  const Code array = BuildRecipe("array:p=11,gamma=3");
  EXPECT_EQ(Orbits(array, FindSymmetry(array, SymmetryDepth::kAll)).roots().size(), 1);
}

TEST(Symmetry, IsFoundInStandardCodesThatHideIt) {
  const auto roots = [](const Code& code) {
    Symmetry symmetry = FindSymmetry(code, SymmetryDepth::kStructure);
    AddHiddenCirculants(code, symmetry);
    return Orbits(code, symmetry).roots().size();
  };
  for (const char* rate : {"1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "4/5", "5/6", "8/9"}) {
    const Code code = BuildRecipe(std::string("dvbs2:n=16200,rate=") + rate);
    EXPECT_EQ(roots(code), 16'200 / 360) << rate;
    EXPECT_EQ(roots(Shuffled(code, /*checks_too=*/true, 1)), 16'200 / 360) << rate;
  }
  EXPECT_EQ(roots(BuildRecipe("dvbs2:n=64800,rate=9/10")), 64'800 / 360);
  EXPECT_EQ(roots(Shuffled(BuildRecipe("ccsds-c2"), /*checks_too=*/false, 1)), 8176 / 511);
  EXPECT_EQ(roots(reference::RandomCode(2, 60, 30, 3, 3, 1)), 60);
}

TEST(Symmetry, TurnsASetToEveryPlaceThatAvoidsTheOddVariable) {
  const Code code = BuildRecipe("dvbs2:n=16200,rate=8/9");
  Symmetry symmetry = FindSymmetry(code, SymmetryDepth::kStructure);
  AddHiddenCirculants(code, symmetry);
  const Orbits orbits(code, symmetry);
  const auto images_of = [&](int variable) {
    std::set<int> images;
    const Placement set{std::span(&variable, 1), code.variable_edges(variable)};
    orbits.VisitImages(set, 1000, [&](const Placement& image) {
      EXPECT_TRUE(
          std::ranges::is_permutation(image.edges, code.variable_edges(image.variables[0])));
      EXPECT_TRUE(images.insert(image.variables[0]).second);
    });
    return images.size();
  };
  // The shift moves a parity bit by five places, and the last of them has weight 1.
  EXPECT_EQ(images_of(16'199), 1);
  EXPECT_EQ(images_of(16'194), 359);
  EXPECT_EQ(images_of(16'198), 360);
  EXPECT_EQ(images_of(0), 360);
}

TEST(Impulses, FindTheTannerCodesDominantSets) {
  const Code code = BuildRecipe("tanner155");
  const auto finds = SearchByImpulses(code, {AwgnAt(6, 64.0 / 155), {}, {1, 2}}, 0, 20'000);
  std::map<std::pair<int, int>, int> sizes;
  Classifier classifier(code);
  for (const ImpulseFind& find : *finds) {
    ASSERT_EQ(classifier.Analyse(find.trap.word).set_class, find.trap.set_class);
    ++sizes[{find.trap.set_class.a, find.trap.set_class.b}];
  }
  EXPECT_GT((sizes[{8, 2}]), 100);
  EXPECT_LE((sizes[{8, 2}]), 465);
  EXPECT_GT((sizes[{12, 2}]), 0);
}

}  // namespace
}  // namespace subfloor
