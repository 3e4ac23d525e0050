#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <map>

#include "common/formats/code_file.h"
#include "common/recipes/recipes.h"
#include "common/seeded_random.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"

namespace subfloor {
namespace {

using TextCells = std::vector<std::vector<std::string>>;

// How a table is set down: around it, around each row, between rows and between cells.
struct Spelling {
  const char* before;
  const char* row;  // With a * for its cells.
  const char* between_rows;
  const char* between_cells;
  const char* after;
};

constexpr Spelling kPlainSpellings[] = {{"", "*", "\n", " ", "\n"},
                                        {"", "*", "\r\n", ",", ""},
                                        {"Table 2\n\n", "*", "\n", "\t", "\n"},
                                        {"# a code\n", "*", "\n\n", ";", "\n"},
                                        {",,\n", ",*,", "\n", ",", "\n"},
                                        {"", "\"*\"", "\n", "\",\"", "\n"},
                                        {"", "  * ", "\n", "   ", "\n\n"},
                                        {"", "| * |", "\n", " | ", "\n"}};

constexpr Spelling kLiteralSpellings[] = {
    {"H = [", "*", ";\n", " ", "];\n"},
    {"% base\nB = [ ...\n", "*", "; ", ", ", "];"},
    {"H = [\n", "*", "\n", " ", "\n]"},
    {"[", "[*]", "\n ", " ", "]"},
    {"import numpy as np\nH = np.array([", "[*]", ",\n", ", ", "], dtype=np.int8)  # [1]\n"},
    {"{\"name\": \"x\", \"H\": [", "[*]", ",", ",", "]}"},
    {"", "[*]", "\n", ", ", "\n"},
    {"H:\n", "  - [*]", "\n", ", ", "\n"},
    {"H = (", "(*)", ",\n", ", ", ")"},
    {"int h[M][N] = '{", "'{*}", ",\n", ", ", "};"},
    {"/* {1, 2} */\nconst int h[M][N] = {\n", "{*}", ", // row\n", ", ", ",\n};\n"},
    {"\\[ H = \\begin{pmatrix}\n", "*", " \\\\\n", " & ", "\n\\end{pmatrix} \\]"},
    {"\\begin{tabular}{|c|c|}\\hline\n", "$*$", " \\\\ \\hline\n", "$ & $", "\\\\\n\\end{tabular}"},
    {"", "* \\\\", "\n", "&", "\n"}};

std::string Spelt(const TextCells& cells, const Spelling& spelling) {
  std::vector<std::string> rows;
  for (const std::vector<std::string>& row : cells)
    rows.push_back(
        absl::StrReplaceAll(spelling.row, {{"*", absl::StrJoin(row, spelling.between_cells)}}));
  return spelling.before + absl::StrJoin(rows, spelling.between_rows) + spelling.after;
}

TextCells WithHeadings(TextCells cells, const std::string& prefix, bool row, bool column) {
  for (size_t i = 0; i < cells.size() && column; ++i)
    cells[i].insert(cells[i].begin(), std::to_string(i));
  if (!row) return cells;
  std::vector<std::string> top(column ? 1 : 0);
  for (int i = 0; top.size() < cells[0].size(); ++i) top.push_back(prefix + std::to_string(i));
  cells.insert(cells.begin(), top);
  return cells;
}

// A random table of shifts, and its code by the definition.
struct Lifted {
  Lifted(int seed, bool sums) {
    SeededRandom random(seed);
    z = 5 + random.Below(40);
    const int rows = 2 + random.Below(4);
    shifts.assign(rows, std::vector<std::vector<int>>(rows + 2 + random.Below(8)));
    const int empty_in_ten = 2 * random.Below(3);
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < std::ssize(shifts[0]); ++column) {
        if (column % rows != row && random.Below(10) < empty_in_ten) continue;
        std::vector<int>& block = shifts[row][column] = {random.Below(z)};
        if (sums && (seed % 4 == 1 || random.Below(3) == 0))
          block.push_back((block[0] + 1 + random.Below(z - 1)) % z);
        for (int i = 0; i < z * std::ssize(block); ++i)
          entries.push_back({row * z + i % z, column * z + (i + block[i / z]) % z});
      }
    }
  }

  int rows() const { return static_cast<int>(shifts.size()); }
  int columns() const { return static_cast<int>(shifts[0].size()); }
  Code code() const { return {Field(2), columns() * z, rows() * z, entries}; }

  TextCells Cells(const char* zero, const char* plus) const {
    TextCells cells;
    for (const auto& row : shifts) {
      cells.emplace_back();
      for (const auto& block : row)
        cells.back().push_back(block.empty() ? zero : absl::StrJoin(block, plus));
    }
    return cells;
  }

  int z = 0;
  std::vector<std::vector<std::vector<int>>> shifts;
  std::vector<Entry> entries;
};

TextCells DenseCells(const Code& code, const char* zero) {
  TextCells cells(code.checks(), std::vector<std::string>(code.n(), zero));
  for (const Entry& entry : code.Entries())
    cells[entry.check][entry.variable] = std::to_string(entry.label);
  return cells;
}

// Every file is read as its code or is refused, and of each kind nearly all are read.
class Spellings : public testing::Test {
 protected:
  void Try(const std::string& kind, const std::string& text, const ReadOptions& options,
           const Code& code) {
    ++counts_[kind].tried;
    try {
      const CodeFile file = ParseCodeFile("h", text, options);
      ASSERT_TRUE(file.code == code) << kind << ", " << file.notes[0] << "\n" << text;
    } catch (const InputError& error) {
      ++counts_[kind].refused;
      counts_[kind].example = error.what() + ("\n" + text);
    }
  }

  void TearDown() override {
    for (const auto& [kind, count] : counts_) {
      if (!kind.empty()) {
        EXPECT_LE(10 * count.refused, count.tried) << kind << ": " << count.example;
      }
    }
  }

 private:
  struct Count {
    int tried = 0;
    int refused = 0;
    std::string example;
  };
  std::map<std::string, Count> counts_;  // Those without a name may all be refused.
};

TEST_F(Spellings, OfShifts) {
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    const Lifted lifted(seed, false);
    const Code code = lifted.code();
    const ReadOptions sized{.circulant = lifted.z};
    for (const char* zero : {"-1", "-", "\u22121"}) {
      for (const Spelling& spelling : kPlainSpellings) {
        const std::string text = Spelt(lifted.Cells(zero, ""), spelling);
        Try(std::string("plain ") + spelling.row + spelling.between_cells, text, sized, code);
        Try("", text, {}, code);
        Try("stated", absl::StrFormat("Z = %d\n%s", lifted.z, text), {}, code);
        Try("", absl::StrCat(text, "\n\n\n# another\n", text), sized, code);
      }
    }
    for (const Spelling& spelling : kLiteralSpellings) {
      const std::string text = Spelt(lifted.Cells("-1", ""), spelling);
      Try(std::string("literal ") + spelling.before + spelling.row, text, sized, code);
      Try("", text, {}, code);
    }
    for (const Spelling& spelling : std::span(kPlainSpellings).subspan(1, 5)) {
      Try("blank", Spelt(lifted.Cells("", ""), spelling), sized, code);
      for (const char* prefix : {"", "c"}) {
        const auto headed = [&](bool row, bool column) {
          return Spelt(WithHeadings(lifted.Cells("-1", ""), prefix, row, column), spelling);
        };
        Try("frame", headed(true, true), sized, code);
        Try("", headed(true, false), sized, code);
        if (lifted.rows() > 2) Try("", headed(false, true), sized, code);
        Try("told", headed(false, true), {.circulant = lifted.z, .headings = Headings::kColumn},
            code);
      }
    }
    for (const char* header : {"C R Z", "R C Z", "Z R C", "Z C R", "R C\nZ", "R\nC\nZ", "Z\nR C"}) {
      const std::string sizes =
          absl::StrReplaceAll(header, {{"C", std::to_string(lifted.columns())},
                                       {"R", std::to_string(lifted.rows())},
                                       {"Z", std::to_string(lifted.z)}});
      Try(header, sizes + "\n" + Spelt(lifted.Cells("-1", ""), kPlainSpellings[0]), {}, code);
    }
  }
}

TEST_F(Spellings, OfBlocksWithTwoShifts) {
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    const Lifted lifted(seed, true);
    const Code code = lifted.code();
    const ReadOptions sized{.circulant = lifted.z};
    for (const Spelling& spelling : kPlainSpellings) {
      for (const char* plus : {"&", "+", "/", " + "})
        Try(plus, Spelt(lifted.Cells("-1", plus), spelling), sized, code);
      const std::string_view between = spelling.between_cells;
      if (between == "\t" || between == ";" || between == "\",\"") {
        for (const char* plus : {", ", ","})
          Try(plus, Spelt(lifted.Cells("-1", plus), spelling), sized, code);
        Try("", Spelt(lifted.Cells("-1", " "), spelling), sized, code);
      }
    }
    Try("tight commas", Spelt(lifted.Cells("-1", ","), kPlainSpellings[0]), sized, code);
    Try("", Spelt(lifted.Cells("-1", ", "), kPlainSpellings[6]), sized, code);
    Try("written", FormatCodeFile(code, "h.qc"), {}, code);
  }
}

TEST_F(Spellings, OfDenseMatricesAndCoordinates) {
  for (int seed = 0; seed < 100 && !HasFailure(); ++seed) {
    const int q = seed % 3 == 0 ? 4 : 2;
    const Code code = reference::RandomCode(q, 20 + seed / 4, 6 + seed % 7, 2, 4, seed);
    const ReadOptions field{.q = q > 2 ? q : 0};
    for (const Spelling& spelling : kPlainSpellings)
      Try("plain", Spelt(DenseCells(code, "0"), spelling), field, code);
    for (const Spelling& spelling : kLiteralSpellings)
      Try("literal", Spelt(DenseCells(code, "0"), spelling), field, code);
    for (const Spelling& spelling : std::span(kPlainSpellings).subspan(1, 5)) {
      Try("blank", Spelt(DenseCells(code, ""), spelling), field, code);
      for (int which = 1; which < 4; ++which) {
        Try(q == 2 || which == 3 ? "frame" : "",
            Spelt(WithHeadings(DenseCells(code, "0"), "", which % 2 == 1, which > 1), spelling),
            field, code);
      }
    }
    const std::string dense = Spelt(DenseCells(code, "0"), kPlainSpellings[0]);
    Try("sizes", absl::StrFormat("%d %d\n%s", code.n(), code.checks(), dense), field, code);
    Try("", absl::StrFormat("%d %d %d\n%s", code.n(), code.checks(), q, dense), field, code);
    if (q == 2) {
      Try("bits",
          absl::StrFormat("%d %d\n%s", code.n(), code.checks(),
                          absl::StrReplaceAll(dense, {{" ", ""}})),
          {}, code);
    }
    Try("second", absl::StrCat(dense, "\n", dense), {.q = field.q, .variable = "2"}, code);
    for (const int base : {0, 1}) {
      std::string lines;
      TextCells pairs(code.checks());
      for (const auto& [check, variable, label] : code.Entries()) {
        absl::StrAppendFormat(&lines, "%d %d%s\n", check + base, variable + base,
                              q > 2 ? " " + std::to_string(label) : "");
        pairs[check].push_back(absl::StrFormat("%d %d", variable + base, label));
      }
      Try("size line", absl::StrFormat("%d %d\n%s", code.checks(), code.n(), lines), field, code);
      Try("", absl::StrReplaceAll((q > 2 ? "0 1 2\n" : "0 1\n") + lines, {{" ", ","}}), field,
          code);
      Try("three sizes",
          absl::StrFormat("%d %d %d\n%s", code.checks(), code.n(), code.edges(), lines), field,
          code);
      if (q > 2) Try("pairs", Spelt(pairs, kPlainSpellings[0]), field, code);
    }
    for (const char* name : {"h.csv", "h.npy", "h.json"})
      Try("written", FormatCodeFile(code, name, q > 2 ? "dense" : ""), field, code);
  }
}

Code Parsed(const std::string& text, const ReadOptions& options = {}) {
  return ParseCodeFile("h", text, options).code;
}

TEST(Tables, ShiftsPastTheSizeAreReducedOrScaledOnlyWhenTold) {
  const std::string table = "94 -1 73 7\n27 22 -1 0\n";
  EXPECT_TRUE(Refused([&] { Parsed(table, {.circulant = 24}); }, "add --modulo"));
  EXPECT_TRUE(Parsed(table, {.circulant = 24, .modulo = true}) ==
              Parsed("4 2 24\n22 -1 1 7\n3 22 -1 0\n"));
  EXPECT_TRUE(Parsed(table, {.circulant = 24, .scale_from = 96}) ==
              Parsed("4 2 24\n23 -1 18 1\n6 5 -1 0\n"));
  EXPECT_TRUE(Parsed("4 2 24\n" + table) == Parsed(table, {.circulant = 24, .modulo = true}));
}

TEST(Tables, AnAddressTableGivesTheStandardsCode) {
  const Code code = BuildRecipe("dvbs2:n=16200,rate=2/3");
  std::string table;
  for (int v = 0; v < 10800; v += 360) table += absl::StrJoin(code.variable_checks(v), " ") + "\n";
  EXPECT_TRUE(Parsed(table, {.n = 16200, .k = 10800}) == code);
  EXPECT_TRUE(Parsed("16200 10800\n" + table) == code);
  EXPECT_TRUE(Parsed("# N=16200, K=10800\n" + table) == code);
  EXPECT_TRUE(Refused([&] { Parsed(table); }, "--n for a DVB-S2 address table"));
  EXPECT_TRUE(Refused([&] { Parsed(table, {.n = 16200, .k = 11160}); }, "makes k = 10800"));
}

TEST(Tables, OtherPrintsOfOneMatrixAgree) {
  const Code code = Parsed("4 2 5\n1 2 -1 4\n0 3&4 2 1\n");
  for (const char* text :
       {"{\"z\": 5, \"shifts\": [[1, 2, null, 4], [0, [3, 4], 2, 1]]}",
        "Z = 5\n-,-,-,-\n1,2,-1,4\n,,,\n0,3&4,2,1\n", "4 2\nZ 5\n1 2 -1 4\n0 3&4 2 1\n",
        "Z = 5\ncheck,0,1,2,3\n0,1,2,-1,4\n1,0,3+4,2,1\n",
        "Z = 5\n(1) (2) - (4)\n(0) (3,4) (2) (1)\n", "Z = 5\n,0,1,2,3\nr0,1,2,-1,4\nr1,0,3+4,2,1\n",
        "Z = 5\nB =\n\n  Columns 1 through 3\n\n 1 2 -1\n 0 3/4 2\n\n  Column 4\n\n 4\n 1\n"})
    EXPECT_TRUE(Parsed(text) == code) << text;
  for (const char* text : {"#define Z 5\nint b[2][4] = {1, 2, -1,\n 4, 0, 3, 2, 1};",
                           "Z = 5; B = [1 2 NaN 4; 0 3 2 1];"})
    EXPECT_TRUE(Parsed(text) == Parsed("1 2 -1 4; 0 3 2 1", {.circulant = 5})) << text;
}

TEST(Tables, ARefusalSaysWhatTheFileLooksLike) {
  for (const auto& [text, words] : std::vector<std::pair<const char*, const char*>>{
           {"[[1 0 ... 0 1]\n [0 1 ... 1 1]]", "shortened for print"},
           {"[[1 0 0 1]\n ...\n [0 1 1 1]]", "shortened for print"},
           {"H = [1 0; 1 1; 0 1]';", "transposed or changed"},
           {"H = np.array([[1, 0, 1], [1, 1, 0]]).T", "transposed or changed"},
           {"H = np.array([1, 0, 1,\n 1, 1, 0])", "one long list"},
           {"int h[3][3] = {{1, 0, 1}, {1, 1, 0}};", "declared as 3 x 3"},
           {"H = [[1, 0, 1], [1, 1, 0]", "cut short"},
           {"A = [1 0 1; 1 1 0];\nB = [1 1 1; 1 1 0];", "the matrices A, B"},
           {"H = [eye(3) P];", "looks like a program"},
           {"1,0,1,1\n1,,0,1\n", "cell 2 is empty"},
           {"1 0\n1 1\n0 1\n", "add --transpose"},
           {"3,(1),4,0\n2,2,(1),1\n", "accountants"},
           {"1 1 0 1\n0 1 1 1\n\n1 1 1 0\n", "looks like 2 tables"},
           {"0.3 -1.2 4.4\n1.5 2.5 -0.1\n", "look like LLRs"},
           {"<!DOCTYPE html>\n<html>", "web page"}})
    EXPECT_TRUE(Refused([&, text = text] { Parsed(text); }, words)) << text;
  EXPECT_TRUE(Parsed("1 0\n1 1\n0 1\n", {.transpose = true}) == Parsed("1 1 0\n0 1 1\n"));
  EXPECT_TRUE(Parsed(R"(\end 1 & 0 \\)") == Parsed("1 0", {.format = "dense"}));
  EXPECT_TRUE(Parsed("1 1\n + \n") == Parsed("1 1\n"));
  EXPECT_TRUE(Parsed("32\n- 4\n") == Parsed("2 1 32\n-1 4\n"));
  EXPECT_TRUE(Parsed("1 0 1\n\v\n1 1 0\n") == Parsed("1 0 1\n1 1 0\n"));
  EXPECT_EQ(Parsed("1 0\n1 1\n0 1\n", {.format = "dense"}).n(), 2);
}

}  // namespace
}  // namespace subfloor
