#include <map>
#include <numeric>
#include <set>

#include "common/code/circulants.h"
#include "common/seeded_random.h"
#include "tests/expectations.h"
#include "worker/design/array_codes/ccm.h"
#include "worker/design/array_codes/rising_lists.h"
#include "worker/design/array_codes/row_selection.h"
#include "worker/design/array_codes/shape_primes.h"
#include "worker/search/census.h"

namespace subfloor {
namespace {

// The three (6, 4) shapes of Wang, Dolecek and Wesel, by the cycles that their proofs list.
constexpr const char* kFirstShape = "ab ac ad ae bc bd be cf df ef";
constexpr const char* kSecondShape = "ac ad ae af bc bd be bf cd ef";

Target TargetOf(const char* shape, int gamma) {
  return TargetsOf({ParseShape(shape, gamma)}).at(0);
}

std::map<std::string, int64_t> BySearch(const Code& code, int max_a, int max_b) {
  const Orbits orbits(code, FindSymmetry(code, SymmetryDepth::kAll));
  std::map<std::string, int64_t> counts;
  for (int a = 1; a <= max_a; ++a) {
    const SearchRange range{SetFamily::kAbsorbing, a, max_b};
    Census census(code, orbits, range);
    EnumerateSets(code, orbits, range, {}, [&](std::span<const int> set) {
      census.Add(set);
      return true;
    });
    for (const auto& [key, row] : census.Sets())
      counts[key.second] += static_cast<int64_t>(row.count);
  }
  return counts;
}

TEST(Ccm, CountsEqualTheExhaustiveSearchShapeByShape) {
  struct Case {
    int p, gamma, max_a, max_b;
  };
  SeededRandom random(1);
  for (const auto [p, gamma, max_a, max_b] :
       {Case{5, 3, 7, 5}, Case{11, 3, 6, 4}, Case{7, 4, 7, 4}, Case{13, 4, 6, 6}, Case{19, 4, 6, 4},
        Case{11, 5, 5, 9}}) {
    const std::vector<Target> targets = TargetsOf(AbsorbingShapes(gamma, max_a, max_b));
    for (int trial = 0; trial < 2; ++trial) {
      std::vector<int> rows = FirstNumbers(p);
      random.Shuffle(rows);
      rows.resize(gamma);
      std::map<std::string, int64_t> counts;
      for (const Target& target : targets) {
        if (const int64_t count = CountCopies(target, rows, p)) counts[target.shape.name] = count;
      }
      EXPECT_EQ(counts, BySearch(Expand(SeparableArray(p, rows, FirstNumbers(p))), max_a, max_b))
          << p << " " << gamma;
    }
  }
}

TEST(Ccm, GivesTheReferenceCounts) {
  const auto count = [](const std::vector<int>& rows, int p, int a, int b) {
    int64_t total = 0;
    for (const Target& target : TargetsOf(AbsorbingShapes(static_cast<int>(rows.size()), a, b))) {
      if (target.shape.a == a && target.shape.b == b) total += CountCopies(target, rows, p);
    }
    return total;
  };
  EXPECT_EQ(count({0, 1, 2, 3}, 47, 6, 4), 508'070);
  EXPECT_EQ(count({0, 1, 3, 4}, 47, 6, 4), 406'456);
  EXPECT_EQ(count({0, 1, 2, 3, 4}, 19, 5, 9), 116'964);
  EXPECT_EQ(count({0, 1, 2}, 307, 4, 2), int64_t{3} * 307 * 307 * 306 / 2);
}

TEST(Ccm, Rows0134AvoidTheSecondShapeAbove31) {
  const Target second = TargetOf(kSecondShape, 4);
  const ShapePrimes selected = FindShapePrimes(second.shape, second.labellings, {0, 1, 3, 4});
  EXPECT_FALSE(selected.in_general);
  EXPECT_TRUE(selected.complete);
  EXPECT_EQ(selected.exceptions.back(), 31);
  EXPECT_TRUE(FindShapePrimes(second.shape, second.labellings, {0, 1, 2, 3}).in_general);
}

TEST(Ccm, ExceptionsAreThePrimesAtWhichTheCountSaysOtherwise) {
  for (const Target& target : TargetsOf(AbsorbingShapes(4, 6, 4))) {
    const std::vector<int> rows = {0, 1, 2, 6};
    const ShapePrimes primes = FindShapePrimes(target.shape, target.labellings, rows);
    for (int p = 7; p < 200; ++p) {
      if (!IsPrime(p)) continue;
      EXPECT_EQ(CountCopies(target, rows, p) > 0,
                primes.in_general != (std::ranges::count(primes.exceptions, p) > 0))
          << p;
    }
  }
}

TEST(Ccm, NoRowsAvoidTheFirstShape) {
  const Target first = TargetOf(kFirstShape, 4);
  for (const int p : {23, 37, 47}) {
    VisitRowClasses(p, 4, 0, INT64_MAX, [&](const std::vector<int>& rows) {
      EXPECT_TRUE(std::ranges::any_of(first.labellings, [&](const RowLabelling& labelling) {
        return Ccm(first.shape, labelling.groups, rows).Embeds(p);
      }));
      // Where it has no copy of its own, its variables share more checks, and are still a set.
      if (CountCopies(first, rows, p) == 0) {
        EXPECT_FALSE(BySearch(Expand(SeparableArray(p, rows, FirstNumbers(p))), 6, 4).empty());
      }
      return true;
    });
  }
}

TEST(Ccm, TheNullSpaceSolvesTheMatrix) {
  const Target first = TargetOf(kFirstShape, 4);
  const std::vector<int> rows = {0, 1, 3, 4};
  std::set<size_t> dimensions;
  for (const RowLabelling& labelling : first.labellings) {
    const Ccm ccm(first.shape, labelling.groups, rows);
    ASSERT_EQ(ccm.matrix().size(), 5);
    dimensions.insert(ccm.NullSpace(47).size());
    for (const Ccm::Vector& null : ccm.NullSpace(47)) {
      for (const Ccm::Vector& row : ccm.matrix())
        EXPECT_EQ(std::inner_product(row.begin(), row.end(), null.begin(), int64_t{0}) % 47, 0);
    }
  }
  EXPECT_EQ(dimensions, (std::set<size_t>{0, 1}));
}

TEST(RowClasses, HoldEverySelectionOnce) {
  constexpr int kP = 13;
  std::set<std::set<int>> selections;
  VisitRowClasses(kP, 5, 0, INT64_MAX, [&](const std::vector<int>& rows) {
    EXPECT_FALSE(selections.contains({rows.begin(), rows.end()}));
    for (int map = kP; map < kP * kP; ++map) {
      std::set<int> image;
      for (const int row : rows) image.insert((row * (map / kP) + map) % kP);
      selections.insert(image);
    }
    return true;
  });
  EXPECT_EQ(selections.size(), 1287);
}

TEST(Shapes, SayWhatIsWrong) {
  EXPECT_TRUE(Refused([] { ParseShape("ab abc", 3); }, "4-cycle"));
  EXPECT_TRUE(Refused([] { ParseShape("ab cd", 3); }, "connected"));
  EXPECT_TRUE(Refused([] { ParseShape("ab ac ad ae", 3); }, "a has 4 checks"));
  EXPECT_TRUE(Refused([] { ParseShape("12 13", 3); }, "letters"));
}

}  // namespace
}  // namespace subfloor
