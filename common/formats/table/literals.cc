#include "common/formats/table/literals.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <algorithm>

#include "common/formats/table/source_tokens.h"
#include "common/formats/table/table_text.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

using Tokens = std::span<const SourceToken>;

bool Opens(const SourceToken& token) { return token.Is("[{("); }
bool Closes(const SourceToken& token) { return token.Is("]})"); }

bool LeadsToEntry(const SourceToken& token) {
  return Opens(token) || token.Is("\n'") || token.text == "...";
}

// What a word in a table stands for. The ways to say "nothing" are a zero block.
std::string CellOf(std::string_view word) {
  const std::string lower = Lowercase(word);
  if (lower == "true" || lower == "false") return lower == "true" ? "1" : "0";
  for (const char* nothing : {"nan", "np.nan", "none", "null", "inf", "\\infty"}) {
    if (lower == nothing) return "-1";
  }
  return std::string(word);
}

bool IsEntry(const SourceToken& token) {
  return ToReal(CellOf(token.text)) || token.text.starts_with("np.int");
}

// The tokens of one pair of brackets, and of those within it.
class BracketReader {
 public:
  // Takes them from the front of `tokens`.
  explicit BracketReader(Tokens& tokens) {
    const size_t first = std::ranges::find_if_not(tokens, LeadsToEntry) - tokens.begin();
    nested_ = std::ranges::count_if(tokens.first(first), Opens) > 1;
    do {
      Take(tokens);
      tokens = tokens.subspan(1);
    } while (depth_ > 0 && !tokens.empty());
    if (depth_ > 0) literal_.fault = "is cut short: a bracket is never closed";
  }

  Literal& literal() { return literal_; }
  size_t cells() const { return cells_; }
  // Whether its lines end in commas, and so may be broken anywhere.
  bool wrapped() const { return wrapped_; }
  bool nested() const { return nested_; }

 private:
  int row_depth() const { return nested_ ? 2 : 1; }

  void Take(Tokens& tokens) {
    const SourceToken& token = tokens[0];
    // A cast, as in np.int64(3).
    if (tokens.size() > 3 && absl::ascii_isalpha(token.text[0]) && tokens[1].Is("(") &&
        tokens[3].Is(")")) {
      AddCell(tokens[2]);
      tokens = tokens.subspan(3);
    } else if (Opens(token)) {
      if (++depth_ > row_depth() + 1) literal_.fault = "has more than three dimensions";
      terms_ = 0;
    } else if (Closes(token)) {
      if (depth_ > row_depth() && terms_ == 0) AddCell({"-1", token.line});
      if (depth_-- == row_depth()) in_row_ = false;
    } else if (token.text == "..." && !nested_ && tokens.size() > 1 && tokens[1].Is("\n")) {
      tokens = tokens.subspan(1);
    } else if (token.Is(";\n")) {
      wrapped_ = wrapped_ || (after_comma_ && token.Is("\n") && !nested_);
      if (token.Is(";") || !nested_) in_row_ = false;
    } else if (!token.Is(",") && !(token.Is("'") && tokens.size() > 1 && tokens[1].Is("{"))) {
      if (depth_ < row_depth() && token.text != "...")
        literal_.fault = "has a number outside its rows";
      AddCell(token);
    }
    after_comma_ = token.Is(",");
  }

  void AddCell(const SourceToken& token) {
    // Longer lists are the rows of a table among several.
    constexpr int kMostTerms = 4;
    if (!in_row_) literal_.rows.push_back({token.line, ""});
    const bool in_sum = depth_ > row_depth() && terms_++ > 0;
    if (terms_ > kMostTerms) literal_.fault = "has three dimensions; save one of its tables alone";
    literal_.rows.back().cells += (in_row_ ? (in_sum ? "&" : ",") : "") + CellOf(token.text);
    in_row_ = true;
    ++cells_;
  }

  Literal literal_;
  bool nested_ = false;
  int depth_ = 0;
  bool in_row_ = false;
  int terms_ = 0;
  size_t cells_ = 0;
  bool after_comma_ = false;
  bool wrapped_ = false;
};

// Finds the tables among the tokens, with their names.
class LiteralFinder {
 public:
  explicit LiteralFinder(Tokens tokens) : tokens_(tokens) {}

  std::vector<Literal> Find() && {
    while (!tokens_.empty()) {
      if (tokens_[0].text == "\\begin" || tokens_[0].Is("&")) {
        if (TakeLatex()) continue;
      } else if ((tokens_[0].Is("[{") || OpensTuples()) && StartsWithEntry()) {
        TakeBrackets();
        continue;
      } else if (TakeNamedSize()) {
        continue;
      }
      PassOver();
    }
    return std::move(found_);
  }

 private:
  bool OpensTuples() const {
    const size_t next = tokens_.size() > 2 && tokens_[1].Is("\n") ? 2 : 1;
    return tokens_.size() > next && tokens_[0].Is("(") && tokens_[next].Is("(");
  }

  // As in H[ROWS][8] or H[][N + 1]. Such a size is 0.
  bool TakeNamedSize() {
    if (!tokens_[0].Is("[") || last_word_.empty()) return false;
    const Tokens near = tokens_.first(std::min<size_t>(tokens_.size(), 8)).subspan(1);
    const auto end = std::ranges::find_if(near, [](const auto& of) { return of.Is("[]{=:,\n"); });
    if (end == near.end() || !end->Is("]")) return false;
    sizes_.push_back(0);
    tokens_ = tokens_.subspan(end - near.begin() + 2);
    return true;
  }

  bool StartsWithEntry() const {
    // Few enough to keep a run of brackets from taking quadratic time.
    for (const SourceToken& token : tokens_.first(std::min<size_t>(tokens_.size(), 12))) {
      if (!LeadsToEntry(token)) return IsEntry(token);
    }
    return false;
  }

  void PassOver() {
    const SourceToken& token = tokens_[0];
    if (token.Is("=:")) {
      name_ = last_word_;
    } else if (token.Is(";")) {
      name_ = last_word_ = "";
    } else if (token.Is("\n")) {
      line_start_ = tokens_.data() + 1;
    } else if (absl::ascii_isalpha(token.text[0])) {
      last_word_ = token.text;
      sizes_.clear();
    }
    // A dash starts an item of YAML, and SystemVerilog has an apostrophe before each brace.
    follows_row_ = follows_row_ && token.Is(",;\n-'");
    tokens_ = tokens_.subspan(1);
  }

  void TakeBrackets() {
    BracketReader reader(tokens_);
    Literal& literal = reader.literal();
    if (reader.cells() == 1) {
      sizes_.push_back(ToInteger(literal.rows[0].cells).value_or(0));
      return;
    }
    // A list on each line, as Python and Sage print them.
    if (follows_row_ && literal.rows.size() == 1)
      return found_.back().rows.push_back(literal.rows[0]);
    follows_row_ = literal.rows.size() == 1;
    const bool shaped = sizes_.size() == 2 && sizes_[1] > 0 && (sizes_[0] > 0 || !reader.nested());
    if (shaped) TakeShape(reader.cells(), literal);
    literal.wrapped = !shaped && reader.wrapped();
    if (IsChangedAfterwards())
      literal.fault =
          "is transposed or changed after its brackets; save the result, or take that off and add "
          "--transpose";
    literal.name = std::exchange(name_, "");
    sizes_.clear();
    found_.push_back(std::move(literal));
  }

  // A declaration such as H[4][8] has the last word.
  void TakeShape(size_t cells, Literal& literal) const {
    std::vector<Literal::Row> rows;
    int64_t count = 0;
    for (const Literal::Row& row : literal.rows) {
      for (const std::string_view cell : Split(row.cells, ",")) {
        if (count++ % sizes_[1] == 0) rows.push_back({row.line, ""});
        rows.back().cells.append(rows.back().cells.empty() ? "" : ",").append(cell);
      }
    }
    if (count % sizes_[1] != 0 || (sizes_[0] != 0 && count / sizes_[1] != sizes_[0]))
      literal.fault = absl::StrFormat("is declared as %d x %d, but has %d numbers", sizes_[0],
                                      sizes_[1], cells);
    literal.rows = std::move(rows);
  }

  bool IsChangedAfterwards() const {
    for (const SourceToken& token : tokens_.first(std::min<size_t>(tokens_.size(), 12))) {
      if (token.Is(";\n[{:")) break;
      if (token.text.find_first_of(".+-*/") == 0 || (&token == tokens_.data() && token.Is("'")))
        return true;
    }
    return false;
  }

  void SkipArgument(const char* opening) {
    if (tokens_.empty() || !tokens_[0].Is(opening)) return;
    int depth = 0;
    do {
      depth += Opens(tokens_[0]) ? 1 : (Closes(tokens_[0]) ? -1 : 0);
      tokens_ = tokens_.subspan(1);
    } while (depth > 0 && !tokens_.empty());
  }

  // An environment, or rows that were copied out of one.
  bool TakeLatex() {
    if (tokens_[0].Is("&")) {
      const auto end = std::ranges::find_if(
          tokens_, [](const SourceToken& token) { return token.Is("\n") || token.text == "\\\\"; });
      const bool latex = end != tokens_.end() && !end->Is("\n");
      tokens_ = latex ? Tokens(line_start_, tokens_.data() + tokens_.size())
                      : Tokens(end - 1, tokens_.end());
      if (!latex) return false;
    } else {
      const std::string_view kind = tokens_.size() > 3 ? tokens_[2].text : "";
      const bool columns = kind == "array" || kind.starts_with("tabular") || kind == "longtable";
      if (!columns && kind.find("matrix") == std::string_view::npos) return false;
      tokens_ = tokens_.subspan(4);
      SkipArgument("[");
      if (columns) SkipArgument("{");
    }
    TakeLatexRows();
    tokens_ = tokens_.subspan(tokens_.empty() ? 0 : 1);
    line_start_ = tokens_.data();
    return true;
  }

  void TakeLatexRows() {
    Literal& literal = found_.emplace_back(
        Literal{.name = std::string(std::exchange(name_, "")), .headings = true});
    follows_row_ = false;
    bool in_row = false;
    while (!tokens_.empty() && tokens_[0].text != "\\end") {
      const SourceToken& token = tokens_[0];
      tokens_ = tokens_.subspan(1);
      if (token.text == "\\\\") {
        in_row = false;
        SkipArgument("[");
      } else if (token.text == "\\cline" || token.text == "\\phantom") {
        SkipArgument("{");
      } else if (!token.Is("\n{}") && token.text != "\\hline" && !token.text.ends_with("rule")) {
        if (!std::exchange(in_row, true)) literal.rows.push_back({token.line, "\""});
        std::string& cells = literal.rows.back().cells;
        cells += token.Is("&") ? "\",\"" : (cells.ends_with('"') ? "" : " ") + CellOf(token.text);
      }
    }
  }

  Tokens tokens_;
  const SourceToken* line_start_ = tokens_.data();
  std::string_view last_word_;
  std::string_view name_;
  std::vector<int64_t> sizes_;  // In brackets of their own since the last word.
  bool follows_row_ = false;
  std::vector<Literal> found_;
};

std::optional<std::vector<int>> ListOf(const Literal& literal) {
  if (!literal.fault.empty() || (literal.rows.size() > 1 && !literal.wrapped)) return std::nullopt;
  std::vector<int> list;
  for (const Literal::Row& row : literal.rows) {
    for (const std::string_view cell : Split(row.cells, ",")) {
      const int64_t number = ToInteger(cell).value_or(-1);
      if (number < 0 || number > INT_MAX) return std::nullopt;
      list.push_back(static_cast<int>(number));
    }
  }
  return list;
}

}  // namespace

Literals FindLiterals(std::string_view text) {
  if (!MayHoldLiteral(text)) return {};
  const std::vector<SourceToken> tokens = TokensOfSource(text);
  Literals found;
  for (Literal& literal : LiteralFinder(tokens).Find()) {
    if (std::optional<std::vector<int>> list = ListOf(literal))
      found.lists[literal.name] = std::move(*list);
    if (literal.rows.size() >= (literal.headings ? 1 : 2))
      found.tables.push_back(std::move(literal));
  }
  return found;
}

NumberTable TableOfLiteral(const std::string& file, const Literal& literal, bool lines_are_rows) {
  const int line = literal.rows.empty() ? 1 : literal.rows[0].line;
  if (!literal.fault.empty()) Refuse("%s:%d: the matrix %s", file, line, literal.fault);
  if (literal.wrapped && !lines_are_rows) {
    Refuse(
        "%s:%d: the matrix is one long list, which does not show its rows; put each row in "
        "brackets, or add --format row-list or column-list if each line is one",
        file, line);
  }
  TableReader reader(file);
  for (const Literal::Row& row : literal.rows) reader.AddLine(row.line, row.cells);
  NumberTable table = std::move(reader).Finish();
  // Only headings may be passed over, and they come first.
  const std::vector<Surroundings::Prose>& prose = table.around().prose;
  for (const auto& [at, text] : prose) {
    if (literal.headings && prose.size() == 1 && at == line &&
        text.find("dots") == std::string::npos)
      continue;
    Refuse(
        "%s:%d: the row %s is not all numbers, so the matrix looks like a formula or is shortened "
        "for print; "
        "save all of its numbers",
        file, at, Quote(text));
  }
  if (table.rows() > 0 && table.width(0) + 1 == std::ssize(Split(literal.rows[0].cells, ",")) &&
      !literal.headings)
    Refuse("%s:%d: the rows start with words, so the matrix looks like a formula; save its numbers",
           file, line);
  table.around().bare = !literal.headings;
  return table;
}

}  // namespace subfloor
