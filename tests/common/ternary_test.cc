#include "common/channel/channel.h"
#include "common/code/rank.h"
#include "common/formats/code_file.h"
#include "common/formats/dialects/alist.h"
#include "common/recipes/recipes.h"
#include "common/sets/classify.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "tests/reference/decoders.h"

namespace subfloor {
namespace {

TEST(Ternary, IsArithmeticModuloThree) {
  const Field field(3);
  for (int a = 0; a < 3; ++a) {
    EXPECT_EQ(field.Negate(a), (3 - a) % 3);
    for (int b = 0; b < 3; ++b) {
      EXPECT_EQ(field.Add(a, b), (a + b) % 3);
      EXPECT_EQ(field.Multiply(a, b), a * b % 3);
    }
  }
}

TEST(Ternary, RankAndNullSpaceCountTheCodewords) {
  for (int seed = 0; seed < 60; ++seed) {
    const Code code = reference::RandomCode(3, 7, 3 + seed % 6, 1, 3, seed);
    int codewords = 0;
    std::vector<Symbol> word(7);
    for (int number = 0; number < 2187; ++number) {
      for (int v = 0, rest = number; v < 7; ++v, rest /= 3) word[v] = rest % 3;
      codewords += reference::IsCodeword(code, word) ? 1 : 0;
    }
    ASSERT_EQ(codewords, std::lround(std::pow(3, 7 - Rank(code)))) << seed;
    const Matrix basis = NullSpace(code.field(), reference::DenseMatrix(code));
    ASSERT_EQ(basis.rows(), 7 - Rank(code));
    for (int row = 0; row < basis.rows(); ++row) {
      EXPECT_TRUE(reference::IsCodeword(code, {basis.row(row).begin(), basis.row(row).end()}));
    }
  }
}

// Around a cycle of d variables, the two alternating products of labels differ by (-1)^d.
TEST(Ternary, CyclesMeetTheSignedCondition) {
  for (const int d : {2, 3, 4}) {
    for (int labels = 0; labels < 1 << 2 * d; ++labels) {
      Matrix cycle(d, d);
      std::array<int, 2> products = {1, d % 2 == 0 ? 1 : 2};
      for (int edge = 0; edge < 2 * d; ++edge) {
        const int label = 1 + (labels >> edge & 1);
        cycle.at(edge / 2, (edge + 1) / 2 % d) = label;
        products[edge % 2] = products[edge % 2] * label % 3;
      }
      EXPECT_EQ(HasFullNullVector(Field(3), cycle), products[0] == products[1]);
    }
  }
}

TEST(Ternary, CodesAreReadBackAsWritten) {
  for (const Code& code : {BuildRecipe("tanner155:q=3"), reference::CodeFromRows(3, {{1, 1, 1}})}) {
    EXPECT_TRUE(ParseCodeFile("t", FormatAlist(code), {}).code == code);
  }
}

TEST(Ternary, RawErrorRateMeetsItsLimits) {
  EXPECT_NEAR(RawTernaryErrorRate({1e5}), 2.0 / 3, 1e-4);
  // At low noise, twice the tail beyond half the distance between two points.
  EXPECT_NEAR(RawTernaryErrorRate({0.15}) / std::erfc(std::sqrt(0.375) / 0.15), 1, 1e-3);
}

}  // namespace
}  // namespace subfloor
