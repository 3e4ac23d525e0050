#include "common/formats/dialects/alist.h"

#include "absl/strings/str_replace.h"
#include "common/formats/code_file.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"

namespace subfloor {
namespace {

using reference::CodeFromRows;

const std::string kPadded = "4 2\n2 3\n1 2 1 1\n3 2\n1 0\n1 2\n1 0\n2 0\n1 2 3\n2 4 0\n";

Code ReadAlistText(const std::string& text, const ReadOptions& options = {}) {
  return ParseCodeFile("h.alist", text, options).code;
}

std::string Edited(const std::string& from, const std::string& to) {
  return absl::StrReplaceAll(kPadded, {{from, to}});
}

TEST(Alist, ReadsFilesAsPeopleSaveThem) {
  std::string utf16 = "\xFF\xFE";
  for (const char c : kPadded) utf16 += std::string{c, '\0'};
  for (const std::string& text :
       {kPadded, Edited(" 0", ""), Edited("\n", "\r\n"), Edited("\n", "\r"), Edited(" ", "\t"),
        Edited("\n", " # note\n\n"), "\xEF\xBB\xBF" + kPadded, "My code 1\n" + kPadded, utf16,
        Edited("3", "3.000e+00"), Edited("4 2\n", "4 2 2\n"),
        std::string("2 4\n3 2\n3 2\n1 2 1 1\n3 2 1\n2 4\n1\n1 2\n1\n2")}) {
    EXPECT_TRUE(ReadAlistText(text) == CodeFromRows(2, {{1, 1, 1, 0}, {0, 1, 0, 1}})) << text;
  }
}

TEST(Alist, WritesThePaddedForm) { EXPECT_EQ(FormatAlist(ReadAlistText(kPadded)), kPadded); }

TEST(Alist, ReadsBackWhatItWrites) {
  for (int seed = 0; seed < 64; ++seed) {
    const Code code = reference::RandomCode(2 << seed % 8, 2 + seed, 2 + seed / 2, 0, 2, seed);
    EXPECT_TRUE(ReadAlistText(FormatAlist(code)) == code) << "seed " << seed;
  }
  const Code unusual(Field(8, 13), 2, 1, {{0, 0, 5}, {0, 1, 7}});
  EXPECT_TRUE(ReadAlistText(FormatAlist(unusual)) == unusual);
  const Code tall = reference::RandomCode(2, 5, 9, 1, 3, 1);
  EXPECT_TRUE(ReadAlistText(FormatAlist(tall)) == tall);
}

TEST(Alist, NeverGuessesTheLabels) {
  const std::string text = "2 1 8\n1 2\n1 1\n2\n1 3\n1 4\n1 3 2 4\n";
  EXPECT_TRUE(Refused([&] { ReadAlistText(text); }, "add --labels"));
  EXPECT_TRUE(ReadAlistText(text, {.labels = LabelConvention::kInteger}) ==
              CodeFromRows(8, {{3, 4}}));
  EXPECT_TRUE(ReadAlistText(text, {.labels = LabelConvention::kExponent}) ==
              CodeFromRows(8, {{3, 6}}));
  EXPECT_TRUE(ReadAlistText(text, {.labels = LabelConvention::kExponent1}) ==
              CodeFromRows(8, {{4, 3}}));
  const std::string with_zero = absl::StrReplaceAll(text, {{"3", "0"}});
  EXPECT_TRUE(ReadAlistText(with_zero) == CodeFromRows(8, {{1, 6}}));
  EXPECT_TRUE(
      Refused([&] { ReadAlistText(with_zero, {.labels = LabelConvention::kInteger}); }, "label 0"));
  EXPECT_TRUE(Refused([&] { ReadAlistText(text, {.q = 4}); }, "GF(8)"));
}

TEST(Alist, NamesTheLineAndTheCause) {
  for (const auto& test : std::vector<std::pair<std::string, std::string>>{
           {"", "holds no numbers"},
           {"0 0\n0 0\n", "all zeros"},
           {Edited("2 0\n", "3 0\n"), "h.alist:8: column 4 lists check 3, but the header says"},
           {Edited("2 4 0", "2 3 0"), "h.alist:10: the entry of check 2 and column 3"},
           {kPadded.substr(0, 26), "damaged: it is cut short in the list of column 2"},
           {Edited("\n3 2\n", "\n3 3\n"), "h.alist:4: the column weights add up to 5"},
           {Edited("1 2 3", "1 x 3"), "h.alist:9: 'x' is not a whole number"},
           {kPadded + "7\n", "h.alist:11: the lists are complete"},
           {"1 1\n2 2\n2\n2\n1 1\n1 1\n", "listed twice"},
           {"99999999999 5\n", "h.alist:1: '99999999999' is too large"}}) {
    EXPECT_TRUE(Refused([&] { ReadAlistText(test.first); }, test.second)) << test.first;
  }
}

TEST(Alist, NoChangeOfOneDigitGivesAnotherCode) {
  const Code code = reference::RandomCode(2, 12, 6, 1, 3, 5);
  const std::string text = FormatAlist(code);
  int refused = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    for (const char digit : std::string("0149")) {
      std::string damaged = text;
      damaged[at] = digit;
      try {
        EXPECT_TRUE(ReadAlistText(damaged) == code) << damaged;
      } catch (const InputError&) {
        ++refused;
      }
    }
  }
  EXPECT_GT(refused, text.size() * 3);
}

}  // namespace
}  // namespace subfloor
