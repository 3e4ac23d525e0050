#include "common/code/encoder.h"

#include "common/code/rank.h"
#include "common/recipes/recipes.h"
#include "common/seeded_random.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "tests/reference/decoders.h"

namespace subfloor {
namespace {

// Returns the columns of the information.
std::vector<int> ExpectEncodes(const Code& code) {
  const Encoder encoder(code);
  const std::vector<int>& information = encoder.information();
  SeededRandom random(code.edges());
  std::vector<Symbol> message(information.size());
  for (Symbol& symbol : message) symbol = random.Below(code.q());
  const std::vector<Symbol> word = encoder.Encode(message);
  EXPECT_TRUE(reference::IsCodeword(code, word));
  std::vector<Symbol> held;
  held.reserve(information.size());
  for (const int v : information) held.push_back(word[v]);
  EXPECT_TRUE(held == message);
  return information;
}

void ExpectMember(const std::string& recipe, int sent, int k) {
  SCOPED_TRACE(recipe);
  const Code code = BuildRecipe(recipe);
  EXPECT_EQ(code.sent(), sent);
  EXPECT_EQ(code.n() - Rank(code), k);
  EXPECT_TRUE(ExpectEncodes(code) == reference::FirstNumbers(k));
}

TEST(Encoder, ServesRandomMatricesOfAnyRank) {
  for (const int q : {2, 3, 4, 16}) {
    for (int seed = 0; seed < 60; ++seed) {
      const Code code = reference::RandomCode(q, 20 + seed, 8 + seed % 30, seed % 3, 4, seed);
      EXPECT_EQ(std::ssize(ExpectEncodes(code)), code.n() - Rank(code));
    }
  }
  EXPECT_EQ(ExpectEncodes(BuildRecipe("tanner155")).size(), 64);
  EXPECT_EQ(ExpectEncodes(BuildRecipe("array:p=47,gamma=4")).size(), 47 * 47 - (4 * 46 + 1));
}

TEST(Encoder, TheGeneratorHasKIndependentCodewords) {
  const Code code = BuildRecipe("array:p=5,gamma=3,q=4");
  const Code generator = GeneratorMatrix(code);
  EXPECT_EQ(Rank(generator), code.n() - Rank(code));
  std::vector<std::vector<Symbol>> rows(generator.checks(), std::vector<Symbol>(code.n()));
  for (const Entry& entry : generator.Entries()) rows[entry.check][entry.variable] = entry.label;
  EXPECT_EQ(std::ssize(rows), Rank(generator));
  for (const std::vector<Symbol>& row : rows) EXPECT_TRUE(reference::IsCodeword(code, row));
}

int TimesRate(int n, const std::string& rate) {
  return n * std::stoi(rate) / std::stoi(rate.substr(rate.find('/') + 1));
}

TEST(Standards, The5gBaseGraphGoesByThePayload) {
  const std::vector<std::pair<const char*, const char*>> cases = {
      {"nr:k=3840,n=7680", "base graph 2, Z = 384"}, {"nr:k=3841,n=7680", "base graph 1, Z = 176"},
      {"nr:k=304,n=400", "base graph 2, Z = 40"},    {"nr:k=308,n=400", "base graph 2, Z = 40"},
      {"nr:k=309,n=400", "base graph 1, Z = 15"},    {"nr:k=670,n=1000", "base graph 2, Z = 72"},
      {"nr:k=680,n=1000", "base graph 1, Z = 32"}};
  for (const auto& [recipe, expected] : cases) {
    std::string note;
    const Code code = BuildRecipe(recipe, &note);
    EXPECT_EQ(note, expected);
    EXPECT_EQ(std::ssize(code.punctured()), 2 * std::stoi(note.substr(note.find('=') + 1)));
  }
}

TEST(Standards, EveryWirelessCodeHasItsLengthAndRank) {
  for (const int n : {648, 1296, 1944}) {
    for (const char* rate : {"1/2", "2/3", "3/4", "5/6"})
      ExpectMember(absl::StrFormat("wifi:n=%d,rate=%s", n, rate), n, TimesRate(n, rate));
  }
  for (int n = 576; n <= 2304; n += 96) {
    for (const char* rate : {"1/2", "2/3A", "2/3B", "3/4A", "3/4B", "5/6"})
      ExpectMember(absl::StrFormat("wimax:n=%d,rate=%s", n, rate), n, TimesRate(n, rate));
  }
}

TEST(Standards, EveryDvbs2CodeHasItsLengthAndRank) {
  // A short frame's rate is below its name: Table 5b of EN 302 307.
  const std::vector<std::pair<std::string, int>> short_k = {
      {"1/4", 3240},  {"1/3", 5400},  {"2/5", 6480},  {"1/2", 7200},  {"3/5", 9720}, {"2/3", 10800},
      {"3/4", 11880}, {"4/5", 12600}, {"5/6", 13320}, {"8/9", 14400}, {"9/10", 0}};
  for (const auto& [rate, k] : short_k) {
    ExpectMember("dvbs2:n=64800,rate=" + rate, 64800, TimesRate(64800, rate));
    if (k > 0) ExpectMember("dvbs2:n=16200,rate=" + rate, 16200, k);
  }
}

TEST(Standards, EveryCcsdsCodeAndEthernetHaveTheirLengthsAndRanks) {
  for (const int n : {128, 256, 512}) ExpectMember(absl::StrFormat("ccsds-tc:n=%d", n), n, n / 2);
  for (const int k : {1024, 4096, 16384}) {
    for (const std::string rate : {"1/2", "2/3", "4/5"}) {
      ExpectMember(absl::StrFormat("ar4ja:k=%d,rate=%s", k, rate), k + k / std::stoi(rate), k);
    }
  }
  for (const auto& [recipe, n, k] :
       {std::tuple("ccsds-c2", 8176, 7156), std::tuple("ethernet", 2048, 1723)}) {
    EXPECT_EQ(BuildRecipe(recipe).n(), n);
    EXPECT_EQ(ExpectEncodes(BuildRecipe(recipe)).size(), k);
  }
}

TEST(Standards, EveryNewRadioLiftHasItsLengthAndRank) {
  int lifts = 0;
  for (const int least : {2, 3, 5, 7, 9, 11, 13, 15}) {
    for (int z = least; z <= 384; z *= 2, ++lifts) {
      ExpectMember(absl::StrFormat("nr:bg=1,z=%d", z), 66 * z, 22 * z);
      ExpectMember(absl::StrFormat("nr:bg=2,z=%d", z), 50 * z, 10 * z);
    }
  }
  EXPECT_EQ(lifts, 51);
}

TEST(Standards, NewRadioSendsNBitsOfAnyK) {
  SeededRandom random(1);
  for (int i = 0; i < 40; ++i) {
    const int k = 12 + random.Below(i % 2 == 0 ? 400 : 3800);
    const int n = k + 1 + random.Below(7 * k);
    ExpectMember(absl::StrFormat("nr:k=%d,n=%d", k, n), n, k);
  }
}

}  // namespace
}  // namespace subfloor
