#include "common/formats/table/cells.h"

#include <absl/strings/ascii.h>
#include <algorithm>
#include <array>

#include "common/text/words.h"

namespace subfloor {
namespace {

// What lies before a word, or after the last.
struct Gap {
  int semicolons = 0;
  int commas = 0;
  int tabs = 0;
  bool joins = false;   // It has a sign, or is in brackets.
  bool quoted = false;  // It is within one pair of quotes.

  char kind() const {
    if (semicolons > 0) return ';';
    if (commas > 0) return ',';
    return tabs > 0 ? '\t' : ' ';
  }
  int CountOf(char separator) const {
    if (separator == ' ') return 0;
    return separator == ';' ? semicolons : (separator == ',' ? commas : tabs);
  }
};

// A plus sign is otherwise part of a number, as in +1 and 1e+00.
bool IsJoiningSign(std::string_view text, size_t at) {
  if (at == 0 || at + 1 == text.size()) return false;
  if (text[at - 1] == ' ' && text[at + 1] == ' ') return true;
  return absl::ascii_isdigit(text[at - 1]) && absl::ascii_isdigit(text[at + 1]);
}

void FindWords(std::string_view text, std::vector<std::string_view>& words,
               std::vector<Gap>& gaps) {
  bool quoted = false;
  bool bracketed = false;
  bool in_word = false;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool sign = (c == '&' || c == '+' || c == '/') && IsJoiningSign(text, at);
    if (!sign &&
        (c > ';' ? c != '|' : std::string_view(" \t\f,;\"()").find(c) == std::string_view::npos)) {
      if (!in_word) {
        words.push_back(text.substr(at, 0));
        gaps.push_back({.joins = bracketed, .quoted = quoted});
      }
      words.back() = {words.back().data(), words.back().size() + 1};
      in_word = true;
      continue;
    }
    in_word = false;
    Gap& gap = gaps.back();
    gap.semicolons += c == ';' ? 1 : 0;
    gap.commas += c == ',' ? 1 : 0;
    gap.tabs += c == '\t' ? 1 : 0;
    if (c == '"') quoted = !quoted;
    if (c == '(' || c == ')') bracketed = c == '(';
    gap.quoted = gap.quoted && c != '"';
    gap.joins = sign || (gap.joins && c != ')');
  }
}

char OuterSeparator(const std::vector<Gap>& gaps) {
  // Few blocks are sums of more circulants.
  constexpr int kMostTerms = 3;
  std::array<bool, 128> between{};
  int commas_in_a_row = 0;
  int most_commas = 0;
  for (size_t i = 1; i + 1 < gaps.size(); ++i) {
    if (gaps[i].joins || gaps[i].quoted) continue;
    between[gaps[i].kind()] = true;
    commas_in_a_row = gaps[i].kind() == ',' ? commas_in_a_row + gaps[i].commas : 0;
    most_commas = std::max(most_commas, commas_in_a_row);
  }
  if (between[';'] || between['\t']) return between[';'] ? ';' : '\t';
  if (between[',']) return between[' '] && most_commas < kMostTerms ? ' ' : ',';
  if (between[' ']) return ' ';
  return gaps.front().kind() != ' ' ? gaps.front().kind() : gaps.back().kind();
}

// In any of a spreadsheet's languages: #N/A, #NV, #REF!, #WERT! and so on. `text` starts with '#'.
bool StartsWithError(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t,;\""));
  if (word.size() < 3 || std::ranges::any_of(word, absl::ascii_islower)) return false;
  // A number that is too wide for its column is saved as it is shown.
  if (word.find_first_not_of('#') == std::string_view::npos)
    return text.find_first_of(",;") == word.size() && text.size() > word.size() + 1;
  return word.ends_with('!') || word.ends_with('?') || word.starts_with("#N/") || word == "#NV";
}

}  // namespace

std::string_view WithoutComment(std::string_view line) {
  const size_t comment = std::min({line.find('#'), line.find('%'), line.size()});
  if (comment == line.size() || line[comment] == '%') return line.substr(0, comment);
  // Microsoft's C library prints infinity as 1.#INF.
  const bool in_number = line.substr(0, comment).ends_with("1.");
  return in_number || StartsWithError(line.substr(comment)) ? line : line.substr(0, comment);
}

std::string AdviceOnWord(std::string_view word) {
  if (word.starts_with("...") || word.find("dots") != std::string_view::npos || word == "\u2026" ||
      word == ":")
    return "The table looks shortened for print; save all of it to a file, as with numpy.savetxt";
  if (word == "#FORMULA!")
    return "The formula was never computed; open the workbook in a spreadsheet, and save it";
  if (word.starts_with('#') || Lowercase(word) == "nan")
    return "This looks like a missing value; fill the cell in";
  return "This looks like a formula, or a note among the numbers; save the numbers that the "
         "formula gives, or start the note with #";
}

void LineOfCells::Cut(std::string_view text) {
  words.clear();
  cells.clear();
  spaced_sums = false;
  std::vector<Gap> gaps(1);
  FindWords(text, words, gaps);
  if (words.empty()) return;
  separator = OuterSeparator(gaps);
  for (int i = 0; i < std::ssize(words); ++i) {
    const Gap& gap = gaps[i];
    if (i > 0 && (gap.joins || gap.quoted || gap.kind() != separator)) {
      ++cells.back().count;
      cells.back().joined = cells.back().joined || gap.joins;
      spaced_sums = spaced_sums || (!gap.joins && gap.kind() == ' ');
      continue;
    }
    cells.resize(cells.size() + std::max(0, gap.CountOf(separator) - (i > 0 ? 1 : 0)));
    cells.push_back({i, 1});
  }
  cells.resize(cells.size() + gaps.back().CountOf(separator));
}

}  // namespace subfloor
