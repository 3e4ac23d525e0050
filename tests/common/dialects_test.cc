#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <gtest/gtest.h>

#include <map>

#include "common/formats/code_file.h"
#include "common/recipes/recipes.h"
#include "common/text/gzip.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"

namespace subfloor {
namespace {

using reference::CodeFromRows;
using Rows = std::vector<std::vector<int>>;

Code Read(const std::string& text, const ReadOptions& options = {}) {
  return ParseCodeFile("h", text, options).code;
}

std::string Lines(const Rows& rows, const char* separator = " ") {
  std::string text;
  for (const std::vector<int>& row : rows) text += absl::StrJoin(row, separator) + "\n";
  return text;
}

// A code's entries in the layouts that the dialects are made of.
struct Layouts {
  Layouts(const Code& code, int base)
      : rows(code.checks()),
        columns(code.n()),
        labels(rows),
        row_pairs(rows),
        column_pairs(columns),
        dense(code.checks(), std::vector<int>(code.n())),
        weights(2) {
    for (const auto& [check, variable, label] : code.Entries()) {
      rows[check].push_back(variable + base);
      columns[variable].push_back(check + base);
      labels[check].push_back(label);
      row_pairs[check].insert(row_pairs[check].end(), {variable + base, label});
      column_pairs[variable].insert(column_pairs[variable].end(), {check + base, label});
      pairs.push_back({check + base, variable + base});
      triples.push_back({check + base, variable + base, label});
      dense[check][variable] = label;
    }
    for (const auto& column : columns) weights[0].push_back(static_cast<int>(column.size()));
    for (const auto& row : rows) weights[1].push_back(static_cast<int>(row.size()));
  }

  Rows rows, columns, labels, row_pairs, column_pairs, dense, weights, pairs, triples;
};

std::string Pchk(const Code& code) {
  std::vector<int32_t> words = {0x5080, code.checks(), code.n()};
  for (int check = 0; check < code.checks(); ++check) {
    words.push_back(-check - 1);
    for (const int v : code.check_variables(check)) words.push_back(v + 1);
  }
  words.push_back(0);
  return {reinterpret_cast<const char*>(words.data()), 4 * words.size()};
}

// Those that state their size, by name.
std::map<std::string, std::string> HeadedFiles(const Code& code) {
  const Layouts one(code, 1);
  const Layouts zero(code, 0);
  const int n = code.n();
  const int m = code.checks();
  return {
      {"short alist",
       Lines({{n, m}, {code.max_variable_degree(), code.max_check_degree()}}) + Lines(one.columns)},
      {"rows", Lines({{n, m}}) + Lines(one.rows)},
      {"rows from 0", Lines({{m, n}}) + Lines(zero.rows)},
      {"three lines", Lines({{n}, {m}, {code.max_check_degree()}}) + Lines(one.rows)},
      {"libldpc", absl::StrFormat("nc: %d\nmc: %d\nnnz: %d\nshorten [0]: \n", n, m, code.edges()) +
                      Lines(zero.pairs)},
      {"market", "%%MatrixMarket MATRIX Coordinate Pattern General\n% note\n\n" +
                     Lines({{m, n, code.edges()}}) + Lines(one.pairs)}};
}

std::map<std::string, std::string> BinaryFiles(const Code& code) {
  const Layouts one(code, 1);
  const Layouts zero(code, 0);
  std::map<std::string, std::string> files = HeadedFiles(code);
  files.insert({{"bare rows", Lines(one.rows)},
                {"bare rows from 0", Lines(zero.rows)},
                {"bare columns", Lines(one.columns, "\t")},
                {"pairs", Lines(zero.pairs)},
                {"triples", Lines(one.triples)},
                {"dense", Lines(one.dense)},
                {"csv", Lines(one.dense, ",")},
                {"bits", Lines(one.dense, "")}});
  return files;
}

TEST(Dialects, EveryBinaryOneIsRecognised) {
  for (int seed = 0; seed < 40; ++seed) {
    const Code code = seed == 0 ? BuildRecipe("tanner155")
                                : reference::RandomCode(2, 20 + seed, 6 + seed / 4, 2, 4, seed);
    for (const auto& [dialect, text] : BinaryFiles(code))
      EXPECT_TRUE(Read(text) == code) << dialect << " " << seed;
    EXPECT_TRUE(Read(Pchk(code)) == code);
  }
}

TEST(Dialects, AreReadAsPeopleSaveThem) {
  const Code code = reference::RandomCode(2, 20, 7, 2, 4, 1);
  for (const auto& [dialect, text] : BinaryFiles(code)) {
    std::string utf16 = "\xFE\xFF";
    for (const char c : text) utf16 += std::string{'\0', c};
    std::vector<std::string> saved = {utf16, "\xEF\xBB\xBF" + text, Gzip(text),
                                      absl::StrReplaceAll(text, {{"\n", "\r\n\r\n"}}),
                                      text.substr(0, text.size() - 1)};
    if (dialect != "market" && dialect != "libldpc" && dialect != "bits") {
      saved.push_back("Rate 2/3 code, 2024\n" + text + "\nThe end\n");
      saved.push_back(absl::StrReplaceAll(text, {{" ", ";"}, {",", ";"}, {"\n", ";;\n"}}));
      saved.push_back(absl::StrReplaceAll(text, {{" ", ".000e+00 "}, {"\n", ".0\n"}}));
    }
    for (const std::string& bytes : saved)
      EXPECT_TRUE(Read(bytes) == code) << dialect << "\n" << bytes;
  }
  EXPECT_TRUE(Read("1,0;1,0;0,0\n0,0;1,0;1,0\n") == CodeFromRows(2, {{1, 1, 0}, {0, 1, 1}}));
}

TEST(Dialects, ASpoiltFirstRowIsNoTitle) {
  for (const std::string cell : {"#DIV/0!", "about 1", "NaN", "0.5"}) {
    EXPECT_TRUE(Refused([&] { Read(cell + ",0,1,1,0\n0,1,1,0,1\n"); }, "h:1: ")) << cell;
  }
}

TEST(Dialects, AFileThatIsCutShortNeverPassesForAnother) {
  const Code code = BuildRecipe("array:p=7,gamma=3");
  std::map<std::string, std::string> files = HeadedFiles(code);
  for (const char* name : {"h.alist", "h.qc", "h.mtx", "h.mat", "h.alist.gz"})
    files[name] = FormatCodeFile(code, name);
  files["pchk"] = Pchk(code);
  int recovered = 0;
  for (const auto& [dialect, bytes] : files) {
    const bool text = bytes.find('\0') == std::string::npos;
    for (size_t size = 4; size < bytes.size(); ++size) {
      if (text && bytes[size - 1] != '\n') continue;
      try {
        const CodeFile file = ParseCodeFile("h", bytes.substr(0, size), {});
        EXPECT_TRUE(file.code == code && file.notes.back().find("damaged") != std::string::npos)
            << dialect << " " << size;
        ++recovered;
      } catch (const InputError&) {
        continue;
      }
    }
  }
  EXPECT_EQ(recovered, code.checks());
}

TEST(Dialects, EveryNonBinaryOneIsRecognised) {
  for (int seed = 0; seed < 20; ++seed) {
    const Code code = reference::RandomCode(8 << seed % 5, 16 + seed, 8, 2, 3, seed);
    const Layouts one(code, 1);
    const std::string header = Lines({{code.n(), code.checks(), code.q()}}) + Lines(one.weights);
    const ReadOptions options{.labels = LabelConvention::kInteger, .q = code.q()};
    for (const std::string& text :
         {header + Lines(one.row_pairs), header + Lines(one.column_pairs) + Lines(one.row_pairs),
          header + Lines(Layouts(code, 0).rows) + Lines(one.labels), Lines(one.dense)}) {
      EXPECT_TRUE(Read(text, options) == code) << text;
      EXPECT_TRUE(Refused([&] { Read(text, {.q = code.q()}); }, "add --labels"));
    }
  }
  EXPECT_TRUE(Read("0 -1 3 1;\n-1 2 6 -1;\n", {.q = 8}) ==
              CodeFromRows(8, {{1, 0, 3, 2}, {0, 4, 5, 0}}));
}

TEST(Dialects, QuasiCyclicTablesShiftRightAndAskForTheirSize) {
  const std::string table = "1 2 4 8 16\n5 10 20 9 18\n25 19 7 14 28\n";
  const Code tanner = BuildRecipe("tanner155");
  EXPECT_TRUE(Read("5 3 31\n" + table + "\ndmin = 20\n") == tanner);
  EXPECT_TRUE(Read(table, {.circulant = 31}) == tanner);
  EXPECT_TRUE(Refused([&] { Read(table); }, "add --circulant"));
  EXPECT_TRUE(Refused([&] { Read("5 3 31\n" + table, {.circulant = 30}); }, "does not apply"));
  EXPECT_EQ(Read("2 1 3\n1 -1\n1 0\n").punctured(), (std::vector{3, 4, 5}));
  EXPECT_TRUE(Read("2 1 3\n1 -1\n") ==
              CodeFromRows(2, {{0, 1, 0, 0, 0, 0}, {0, 0, 1, 0, 0, 0}, {1, 0, 0, 0, 0, 0}}));

  const std::string base =
      "Row;Column;Set\n;;0;1;2;3;4;5;6;7\n0;0;1;7;0;0;0;0;0;0\n;2;0;2;0;0;0;0;0;0\n1;1;3;4;0;0;0;0;"
      "0;0\n";
  EXPECT_TRUE(Read(base, {.circulant = 6}) == Read("3 2 6\n1 -1 2\n-1 4 -1\n"));
  EXPECT_TRUE(Read(base, {.circulant = 2}) == Read("3 2 2\n1 -1 0\n-1 1 -1\n"));
  EXPECT_TRUE(Refused([&] { Read(base, {.circulant = 17}); }, "no 5G lifting size"));
}

TEST(Dialects, AFilesPuncturingAndShorteningReachTheCode) {
  const Code code = Read("nc: 4\nmc: 1\npuncture [1]: 3\nshorten [1]: 1\n0 0\n0 1\n0 3\n");
  Code expected = CodeFromRows(2, {{1, 0, 1}});
  expected.Puncture(std::vector{2});
  EXPECT_TRUE(code == expected);
}

TEST(Dialects, WhatIsWrittenReadsBackTheSame) {
  for (int seed = 0; seed < 48; ++seed) {
    Code code = reference::RandomCode(seed % 9 == 8 ? 3 : 2 << seed % 9, 3 + seed,
                                      2 + seed * 7 % 20, 1, 2, seed);
    if (seed % 2 == 0) code.Puncture(std::vector{0, 2});
    for (const char* name : {"h", "h.mtx", "h.MAT", "h.mtx.gz"})
      EXPECT_TRUE(Read(FormatCodeFile(code, name)) == code) << name << seed;
  }
  Code chain = BuildRecipe("sc:p=5,cut=1/2/4,coupling=3");
  for (const std::vector<int>& punctured : Rows{{}, {5, 6, 7, 8, 9}, {11}}) {
    chain.Puncture(punctured);
    EXPECT_TRUE(Read(FormatCodeFile(chain, "h.qc")) == chain);
  }
  EXPECT_TRUE(
      Refused([] { FormatCodeFile(BuildRecipe("tanner155:q=4"), "h.qc"); }, "has no labels"));
}

TEST(Dialects, SizesPastTheLimitsAreRefused) {
  for (const char* text :
       {"5000000 4000000\n3 6\n1 1 1\n", "4 2 4000000\n0 1 2 3\n3 2 1 0\n", "nc: 900000000\n0 0\n",
        "%%MatrixMarket matrix coordinate integer general\n9 9 2000000000\n1 1 1\n"}) {
    EXPECT_TRUE(Refused([&] { Read(text); }, " to ")) << text;
  }
  EXPECT_TRUE(
      Refused([] { Gunzip("h", Gzip(std::string(3 << 20, '0')), 2 << 20); }, "limit of 2 MiB"));
}

}  // namespace
}  // namespace subfloor
