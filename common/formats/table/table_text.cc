#include "common/formats/table/table_text.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <algorithm>
#include <optional>
#include <utility>

#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// No matrix has a heading this long, so a text that is given by mistake is refused early.
constexpr size_t kMaxProseLines = 1000;

std::string_view TakeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

// Rows such as 0110, with nothing between the entries.
bool IsBitRows(std::string_view text) {
  size_t width = 0;
  int rows = 0;
  int size_lines = 0;
  while (!text.empty()) {
    const std::string_view line = Trim(WithoutComment(TakeLine(text)));
    if (line.empty() || (rows == 0 && absl::ascii_isalpha(line[0]))) continue;
    if (line.find_first_not_of("01") != std::string_view::npos) {
      if (rows > 0 || ++size_lines > 3) break;
      continue;
    }
    width = std::max(width, line.size());
    // Under other lines, they have to be too long for indices.
    if (++rows == 4) return width > (size_lines > 0 ? 7 : 1);
  }
  return text.empty() && rows > 1 && width > (size_lines > 0 ? 7 : 1);
}

bool IsWord(std::string_view token) {
  return std::ranges::count_if(
             token, [](char c) { return absl::ascii_isalpha(c) || !absl::ascii_isascii(c); }) >=
             3 &&
         Lowercase(token) != "nan" && Lowercase(token) != "inf";
}

// Text from a PDF has the minus sign and the dashes of typography.
std::optional<int64_t> WholeNumberIn(std::string_view word) {
  if (const std::optional<int64_t> value = ToInteger(word)) return value;
  const std::string plain =
      absl::StrReplaceAll(std::string(word), {{"\u2212", "-"}, {"\u2013", "-"}, {"\u2014", "-"}});
  return plain == "-" || plain == "--" ? -1 : ToInteger(plain);
}

// The digits after the comma if a cell could be one whole number, such as 7,0 or 1,20e+01.
std::string_view FractionOf(const LineOfCells& line, const LineOfCells::Cell& cell) {
  if (cell.count != 2 || cell.joined) return "";
  const std::string_view whole = line.words[cell.first];
  const std::string_view fraction = line.words[cell.first + 1];
  const bool fits = fraction.find_first_not_of('0') == std::string_view::npos ||
                    fraction.find_first_of("eE") != std::string_view::npos;
  return fits && whole.end() + 1 == fraction.begin() && *whole.end() == ',' ? fraction : "";
}

ptrdiff_t CountOf(std::string_view text, std::string_view part) {
  ptrdiff_t count = 0;
  for (size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1))
    ++count;
  return count;
}

std::string AdviceOn(std::string_view word) {
  return ToReal(word) ? "These look like LLRs or other measurements; a matrix has whole numbers"
                      : AdviceOnWord(word);
}

}  // namespace

void TableReader::ReadCell(const LineOfCells::Cell& cell, bool decimal, int number) {
  terms_.clear();
  for (int i = cell.first; i < cell.first + (decimal ? 1 : cell.count); ++i) {
    const std::string pointed =
        decimal ? absl::StrFormat("%s.%s", line_.words[i], line_.words[i + 1]) : "";
    const std::string_view word = decimal ? pointed : line_.words[i];
    const std::optional<int64_t> value = WholeNumberIn(word);
    if (value && *value >= NumberTable::kLeastNumber && *value <= INT_MAX) {
      terms_.push_back(static_cast<int>(*value));
      continue;
    }
    if (fault_.empty()) {
      fault_ = absl::StrFormat("%s:%d: %s %s", table_.name(), number, Quote(word),
                               value ? "is too large for a size, an index or a label"
                                     : "is not a whole number. " + AdviceOn(word));
    }
    if (!ToReal(word)) others_.push_back(line_.words[i]);
  }
  if (terms_.size() > 1) return row_.push_back(table_.AddSum(terms_));
  row_.push_back(terms_.empty() ? NumberTable::kBlank : terms_[0]);
}

void TableReader::ReadCells(int number) {
  row_.clear();
  others_.clear();
  fault_.clear();
  const bool all_decimal = std::ranges::all_of(line_.cells, [&](const LineOfCells::Cell& cell) {
    return cell.count == 0 || !FractionOf(line_, cell).empty();
  });
  for (const LineOfCells::Cell& cell : line_.cells) {
    const bool decimal = FractionOf(line_, cell).size() > (all_decimal ? 0 : 1);
    ReadCell(cell, decimal, number);
    if (cell.count < 2 || cell.joined || !fault_.empty()) continue;
    if (decimal) decimal_line_ = number;
    if (!decimal && !line_.spaced_sums) comma_line_ = number;
  }
}

// A row of numbers with one spoilt cell is not to be passed over as a title.
bool TableReader::IsProse(std::string_view content) const {
  if (fault_.empty()) return table_.rows() == 0 && row_.size() == 1 && line_.cells[0].joined;
  size_t numbers = 0;
  for (size_t i = 0; i < row_.size(); ++i)
    numbers += line_.cells[i].joined ? 0 : table_.Terms(row_[i]).size();
  const bool words = std::ranges::any_of(others_, IsWord);
  if (table_.rows() > 0 && !words && absl::ascii_isdigit(line_.words[0][0])) return false;
  return (words && (content.find(':') != std::string_view::npos || numbers <= 3)) ||
         (!others_.empty() && others_.size() >= numbers);
}

void TableReader::AddRemark(std::string_view text) {
  // The sizes that a file states are near its start.
  constexpr size_t kMostBytes = 1 << 16;
  std::string& remarks = table_.around().remarks;
  if (remarks.size() < kMostBytes) remarks.append(text.substr(0, kMostBytes)).push_back('\n');
  pause_.section.title = Trim(text.substr(std::min(text.size(), text.find_first_not_of("#% "))));
}

void TableReader::AddProse(int number, std::string_view content) {
  Surroundings& around = table_.around();
  if (around.prose.size() == kMaxProseLines)
    Refuse("%s: has over %d lines of words, so it is no matrix", table_.name(), kMaxProseLines);
  around.prose.push_back({number, std::string(Trim(content))});
  AddRemark(content);
  if (pause_.section.fault.empty()) pause_.section.fault = fault_;
  if (table_.rows() > 0) return;
  around.headings = static_cast<int>(std::ranges::count_if(line_.cells, &LineOfCells::Cell::count));
  around.last_unnamed =
      line_.cells.size() > 2 && line_.cells.back().count == 0 && line_.cells.end()[-2].count > 0;
  around.corner = line_.cells[0].count > 0 ? line_.words[0] : "";
}

void TableReader::AddRow(int number) {
  pause_.section.row = table_.rows();
  if (table_.rows() == 0 || pause_.blank_lines > 0 || pause_.comment ||
      !pause_.section.fault.empty())
    pauses_.push_back(pause_);
  pause_ = {};
  table_.AddRow(number, row_);
}

void TableReader::AddLine(int number, std::string_view text) {
  const std::string_view content = WithoutComment(text);
  line_.Cut(content);
  // A line of dashes is a rule.
  if (line_.words.empty() || content.find_first_not_of(" \t\f,;\"()|-") == std::string_view::npos) {
    if (content.size() < text.size()) AddRemark(text.substr(content.size()));
    pause_.comment = pause_.comment || content.size() < text.size();
    pause_.blank_lines += content.size() < text.size() ? 0 : 1;
    return;
  }
  ReadCells(number);
  if (IsProse(content)) return AddProse(number, content);
  if (content.find("(1)") != std::string_view::npos &&
      std::ranges::count(content, '(') == CountOf(content, "(1)")) {
    Refuse("%s:%d: (1) could be 1, or -1 as accountants write it; write either without brackets",
           table_.name(), number);
  }
  if (!fault_.empty()) {
    const std::string fault = fault_;
    const auto name = std::ranges::find_if(line_.cells, &LineOfCells::Cell::count);
    const bool named = !others_.empty() && others_[0].data() == line_.words[0].data();
    line_.cells.erase(line_.cells.begin(), name + 1);
    ReadCells(number);
    if (!named || !fault_.empty() || row_.empty()) throw InputError(fault);
    // The name of an index may stand before the numbers of the columns.
    if (table_.rows() == 0 && row_.size() > 3 && IsCounting(row_, 2)) {
      row_.insert(row_.begin(), NumberTable::kBlank);
    } else if (named_rows_++ == 0)
      first_name_fault_ = fault;
  }
  Surroundings& around = table_.around();
  around.tabs = around.tabs || line_.separator == '\t';
  around.commas = around.commas || line_.separator == ',' || line_.separator == ';';
  around.spaced_sums = around.spaced_sums || line_.spaced_sums;
  if (around.joined.empty() && content.find_first_of("&+/") != std::string_view::npos &&
      content.find('(') == std::string_view::npos &&
      std::ranges::any_of(line_.cells, &LineOfCells::Cell::joined))
    around.joined = absl::StrFormat("%s:%d", table_.name(), number);
  AddRow(number);
}

void TableReader::AddBits(int number, std::string_view bits) {
  row_.clear();
  for (const char bit : bits) row_.push_back(bit - '0');
  AddRow(number);
}

// What stands between every two rows sets none of them apart.
void TableReader::FindSections() {
  if (pauses_.size() < 2) return;
  Pause usual;
  if (std::ssize(pauses_) == table_.rows()) {
    const auto between = std::span(pauses_).subspan(1);
    usual.blank_lines = std::ranges::min(between, {}, &Pause::blank_lines).blank_lines;
    usual.comment = std::ranges::all_of(between, &Pause::comment);
  }
  pauses_[0].section.fault.clear();
  std::vector<Surroundings::Section>& sections = table_.around().sections;
  for (Pause& pause : pauses_) {
    if (sections.empty() || pause.blank_lines > usual.blank_lines ||
        pause.comment != usual.comment || !pause.section.fault.empty())
      sections.push_back(std::move(pause.section));
  }
  if (sections.size() == 1) sections.clear();
}

NumberTable TableReader::Finish() && {
  if (decimal_line_ > 0 && comma_line_ > 0) {
    Refuse(
        "%s:%d: a comma looks like a decimal point here, but joins two shifts in line %d; write "
        "such blocks as 7&0",
        table_.name(), decimal_line_, comma_line_);
  }
  if (named_rows_ > 0) {
    // Only a row of column numbers has no name.
    const std::span<const int> top = table_[0];
    const bool numbered = table_.width(0) == table_.width(1) + 1 && top[0] == NumberTable::kBlank;
    if (named_rows_ < 2 || named_rows_ != table_.rows() - (numbered ? 1 : 0))
      throw InputError(first_name_fault_);
    table_.around().headings = 0;
    if (numbered) {
      table_ = table_.Rewritten(
          [](int row, std::vector<int>& cells) { cells.resize(row > 0 ? cells.size() : 0); });
      std::erase_if(pauses_, [](const Pause& pause) { return pause.section.row == 1; });
      for (Pause& pause : pauses_) pause.section.row = std::max(0, pause.section.row - 1);
    }
  }
  FindSections();
  return std::move(table_);
}

NumberTable TableOfText(const std::string& name, std::string_view text) {
  TableReader reader(name);
  const bool bit_rows = IsBitRows(text);
  // A matrix on one line has semicolons between its rows.
  const std::string_view whole = Trim(text);
  if (whole.find('\n') == std::string_view::npos && WithoutComment(whole) == whole &&
      whole.find_first_of(" ,") < whole.find(';')) {
    for (const std::string_view row : Split(whole, ";")) reader.AddLine(1, row);
    text = "";
  }
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = TakeLine(text);
    const std::string_view bits = bit_rows ? Trim(WithoutComment(line)) : "";
    if (!bits.empty() && bits.find_first_not_of("01") == std::string_view::npos) {
      reader.AddBits(number, bits);
    } else {
      reader.AddLine(number, line);
    }
  }
  return std::move(reader).Finish();
}

}  // namespace subfloor
