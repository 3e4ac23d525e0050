#include "worker/design/labels/wcm.h"

#include <set>

#include "common/recipes/recipes.h"
#include "common/sets/classify.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "worker/design/labels/removal.h"
#include "worker/search/enumerator.h"

namespace subfloor {
namespace {

using Names = std::set<std::string>;
using reference::Example10;
using reference::Example9;
using reference::FirstNumbers;

// The WCMs of a whole code, named by the rows that they leave out, from 1.
Names WcmNames(const Code& code, bool only_unbroken) {
  const Subgraph set(code, FirstNumbers(code.n()));
  const std::vector<Wcm> wcms = *ExtractWcms(set, WcmVariant::kGast);
  Names names;
  for (const Wcm& wcm : wcms) {
    std::string name;
    for (const int row : wcm) name += std::to_string(row + 1);
    if (!only_unbroken || IsUnbroken(code, set, wcm)) names.insert(name);
  }
  return names;
}

// From the definitions: tries every way to give the variables non-zero values.
bool IsObject(const Code& code, const std::vector<int>& variables, WcmVariant variant) {
  const Subgraph set(code, variables);
  Classifier classifier(code);
  WrongWord word;
  for (const int v : variables) word.push_back({v, 1});
  while (true) {
    const auto [found, stability] = classifier.Analyse(word);
    bool fits = stability <=
                (variant == WcmVariant::kOst ? Stability::kOscillating : Stability::kAbsorbing);
    for (const auto& row : set.rows) {
      Symbol sum = 0;
      for (const auto& [i, edge] : row) sum = code.AddTerm(sum, edge, word[i].value);
      fits = fits && (row.size() <= (variant == WcmVariant::kElementary ? 1 : 2) || sum == 0);
    }
    int tolerated = 0;
    for (const int degree : set.degrees) tolerated += (degree - 1) / 2;
    if (fits && (variant != WcmVariant::kBalanced || found.b <= tolerated / 2)) return true;
    size_t i = 1;
    for (; i < word.size() && word[i].value == code.q() - 1; ++i) word[i].value = 1;
    if (i == word.size()) return false;
    ++word[i].value;
  }
}

TEST(Wcm, MatchesExample9) {
  const Names all = {"135", "149", "246", "25", "28", "36", "38", "57", "67", "789"};
  EXPECT_EQ(WcmNames(Example9(1, 1), false), all);
  EXPECT_EQ(WcmNames(Example9(1, 1), true), all);
  EXPECT_EQ(WcmNames(Example9(2, 2), true), (Names{"28", "38", "789"}));
  EXPECT_EQ(WcmNames(Example9(2, 1), true), (Names{"135", "149"}));
  EXPECT_EQ(WcmNames(Example9(2, 3), true), Names{});
}

TEST(Wcm, MatchesExample10) {
  EXPECT_EQ(WcmNames(Example10(3), false), (Names{"3", "24"}));
  EXPECT_EQ(WcmNames(Example10(3), true), (Names{"3", "24"}));
  EXPECT_EQ(WcmNames(Example10(2), true), Names{});
}

TEST(Wcm, CountsThoseOfCompleteBipartiteGraphs) {
  for (const auto& [gamma, wcms, candidates] : {std::array{3, 6, 34}, std::array{4, 24, 209}}) {
    const Subgraph set(reference::CompleteBipartite(gamma), FirstNumbers(2 * gamma));
    EXPECT_EQ(ExtractWcms(set, WcmVariant::kGast)->size(), wcms);
    EXPECT_EQ(CountCandidateMatrices(set, WcmVariant::kGast), candidates);
  }
}

TEST(Wcm, AnUnbrokenOneExistsExactlyWhenTheObjectDoes) {
  int objects = 0;
  for (int seed = 0; seed < 1500; ++seed) {
    const Code code = reference::RandomCode(4, 6, 9 + seed % 3, 3, 3 + seed % 3, seed);
    const Subgraph set(code, FirstNumbers(6));
    for (const WcmVariant variant :
         {WcmVariant::kGast, WcmVariant::kElementary, WcmVariant::kBalanced, WcmVariant::kOst}) {
      const std::vector<Wcm> wcms = *ExtractWcms(set, variant);
      const bool unbroken =
          std::ranges::any_of(wcms, [&](const Wcm& wcm) { return IsUnbroken(code, set, wcm); });
      ASSERT_EQ(unbroken, IsObject(code, set.variables, variant)) << "seed " << seed;
      objects += unbroken ? 1 : 0;
    }
  }
  EXPECT_GT(objects, 100);
}

TEST(RemoveSets, NeedsAsFewChangesAsThePaper) {
  for (const auto& [before, changes] :
       {std::pair{Example9(1, 1), 2}, std::pair{Example9(2, 1), 1}, std::pair{Example10(3), 1}}) {
    Code code = before;
    EXPECT_EQ(RemoveSets(code, {{FirstNumbers(6)}}, 1)->front(), Removal::kRemoved);
    EXPECT_EQ(CountChangedEdges(before, code), changes);
    EXPECT_FALSE(IsObject(code, FirstNumbers(6), WcmVariant::kGast));
  }
}

TEST(RemoveSets, SaysWhenASetCannotGo) {
  const Code before = reference::CodeFromRows(4, {{1, 2, 0}, {0, 1, 3}});
  Code tree = before;
  EXPECT_EQ(RemoveSets(tree, {{FirstNumbers(3)}}, 1)->front(), Removal::kNotRemovable);
  EXPECT_TRUE(tree == before);
}

TEST(RemoveSets, NeverBringsBackASetThatWasGone) {
  Code code = BuildRecipe("qc:gamma=3,kappa=9,z=11,q=4");
  const Orbits orbits(code, FindSymmetry(code, SymmetryDepth::kNone));
  std::vector<RemovalTarget> targets;
  EnumerateSets(code, orbits, {SetFamily::kAbsorbing, 4, 2}, {}, [&](std::span<const int> set) {
    targets.push_back({{set.begin(), set.end()}});
    std::ranges::sort(targets.back().variables);
    return true;
  });
  const Code before = code;
  const std::vector<Removal> outcomes = *RemoveSets(code, targets, 1);
  for (size_t i = 0; i < targets.size(); ++i) {
    EXPECT_EQ(IsObject(before, targets[i].variables, WcmVariant::kGast),
              outcomes[i] != Removal::kAbsent);
    EXPECT_EQ(IsObject(code, targets[i].variables, WcmVariant::kGast),
              outcomes[i] == Removal::kNotRemovable);
  }
  EXPECT_GT(std::ranges::count(outcomes, Removal::kRemoved), 5);
}

// An elementary object on a set with no check of degree 1 is a codeword.
int64_t CountCodewords(const Code& code, const std::vector<RemovalTarget>& targets) {
  return std::ranges::count_if(targets, [&](const RemovalTarget& target) {
    return IsObject(code, target.variables, WcmVariant::kElementary);
  });
}

TEST(RemoveSets, SpendsTooFewLabelsOnTheCodewordsFirst) {
  const Code before = BuildRecipe("array:p=11,gamma=3,q=4");
  const Orbits orbits(before, FindSymmetry(before, SymmetryDepth::kNone));
  std::vector<RemovalTarget> targets;
  EnumerateSets(before, orbits, {SetFamily::kAbsorbing, 6, 0}, {}, [&](std::span<const int> set) {
    targets.push_back({{set.begin(), set.end()}, WcmVariant::kBalanced});
    std::ranges::sort(targets.back().variables);
    return true;
  });
  ASSERT_GT(CountCodewords(before, targets), 10);
  Code code = before;
  const std::vector<Removal> outcomes = *RemoveSets(code, targets, 1, WhenCrowded::kWorstFirst);
  EXPECT_EQ(CountCodewords(code, targets), 0);
  EXPECT_GT(std::ranges::count(outcomes, Removal::kNotRemovable), std::ssize(targets) / 2);
  for (size_t i = 0; i < targets.size(); ++i) {
    EXPECT_EQ(IsObject(code, targets[i].variables, WcmVariant::kBalanced),
              outcomes[i] == Removal::kNotRemovable);
  }
}

}  // namespace
}  // namespace subfloor
