#include "worker/search/word_grower.h"

#include <gtest/gtest.h>
#include <numeric>
#include <set>

#include "common/code/cut_circulants.h"
#include "common/recipes/recipes.h"
#include "worker/estimate/word_list.h"

namespace subfloor {
namespace {

std::set<WrongWord> LightestCodewords(const Code& code, int searches) {
  WordGrower grower(code);
  Classifier classifier(code);
  SeededRandom random(1);
  std::map<size_t, std::set<WrongWord>> by_weight;
  for (int i = 0; i < searches; ++i) {
    const WrongWord word = grower.Search(random);
    if (classifier.Analyse(word).set_class.b == 0) by_weight[word.size()].insert(word);
  }
  return by_weight.empty() ? std::set<WrongWord>() : by_weight.begin()->second;
}

// Their published weight is 13. One is enough, since the others are its images.
TEST(WordGrower, FindsTheLightestCodewordsOfWimax) {
  const std::set<WrongWord> words = LightestCodewords(BuildRecipe("wimax:n=576,rate=1/2"), 1000);
  ASSERT_FALSE(words.empty());
  EXPECT_EQ(words.begin()->size(), 13);
}

TEST(WordGrower, ClosesChecksByTheirColumnsOfWeightOne) {
  const Code code = BuildRecipe("nr:k=1024,n=2048");
  const std::set<WrongWord> words = LightestCodewords(code, 200);
  ASSERT_FALSE(words.empty());
  EXPECT_LE(words.begin()->size(), 19);
  EXPECT_EQ(code.variable_degree(words.begin()->back().variable), 1);
}

TEST(WordGrower, AimsPastAnOuterCode) {
  const Code code = BuildRecipe("wimax:n=576,rate=3/4A");
  DecoderSettings decoder{.counted = std::vector<int>(432), .outer_t = 12};
  std::iota(decoder.counted.begin(), decoder.counted.end(), 0);
  const auto escaping = [&](const DecoderSettings& aim) {
    WordGrower grower(code, aim);
    SeededRandom random(1);
    int count = 0;
    for (int trial = 0; trial < 100; ++trial) {
      const WrongWord word = trial % 2 == 0 ? grower.Grow(random) : grower.Search(random);
      const auto counted =
          std::ranges::count_if(word, [](const WrongSymbol& of) { return of.variable < 432; });
      count += counted > 12 ? 1 : 0;
    }
    return count;
  };
  EXPECT_GT(escaping(decoder), 50);
  EXPECT_LT(escaping({}), 10);
}

TEST(CutCirculants, TurnMostCodewordsOf5gIntoCodewords) {
  const Code code = BuildRecipe("nr:k=1024,n=2048");
  const std::optional<CutCirculants> cut = CutCirculants::Find(code);
  ASSERT_TRUE(cut);
  EXPECT_EQ(cut->z(), 104);
  // The tenth block has lost 16 columns to fillers.
  EXPECT_EQ(cut->Turn(1023, 1), std::nullopt);
  EXPECT_EQ(cut->Turn(1023, 17), 936);
  EXPECT_EQ(cut->Turn(1024, 103), 1127);
  const SetSource source{.traps = {*LightestCodewords(code, 200).begin()}};
  const Orbits orbits(code, FindSymmetry(code, SymmetryDepth::kNone));
  const WordList listed = ListWords(code, orbits, source, 0, 1, {UINT64_MAX, UINT64_MAX})->words;
  Classifier classifier(code);
  int codewords = 0;
  for (const auto& [set_class, symbols] : listed) {
    for (auto word = symbols.begin(); word != symbols.end(); word += set_class.a, ++codewords)
      EXPECT_EQ(classifier.Analyse({word, word + set_class.a}).set_class.b, 0);
  }
  EXPECT_GT(codewords, 104 / 2);
  EXPECT_FALSE(CutCirculants::Find(BuildRecipe("dvbs2:n=16200,rate=8/9")).has_value());
}

}  // namespace
}  // namespace subfloor
