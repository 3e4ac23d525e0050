#include "common/formats/number_table.h"

#include <absl/strings/ascii.h>
#include <algorithm>
#include <climits>
#include <optional>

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

// A spreadsheet's error in a cell starts no comment.
std::string_view Content(std::string_view line) {
  const size_t comment = std::min({line.find('#'), line.find('%'), line.size()});
  for (const char* error : {"#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"}) {
    if (line.substr(comment).starts_with(error)) return Trim(line);
  }
  return Trim(line.substr(0, comment));
}

// Rows such as 0110, with nothing between the entries.
bool IsBitRows(std::string_view text) {
  size_t width = 0;
  int rows = 0;
  while (!text.empty()) {
    const std::string_view line = Content(TakeLine(text));
    if (line.empty() || (rows == 0 && absl::ascii_isalpha(line[0]))) continue;
    if (line.find_first_not_of("01") != std::string_view::npos) break;
    width = std::max(width, line.size());
    if (++rows == 4) return width > 1;
  }
  return text.empty() && rows > 1 && width > 1;
}

bool IsWord(std::string_view token) {
  return std::ranges::count_if(token, [](char c) { return absl::ascii_isalpha(c) || c < 0; }) >=
             3 &&
         Lowercase(token) != "nan" && Lowercase(token) != "inf";
}

struct Line {
  std::vector<int> numbers;
  std::string fault;  // The first token that is no int.
  size_t others = 0;  // Tokens that are no numbers at all.
  bool words = false;

  bool keyed = false;

  // A row of numbers with one spoilt cell is not to be passed over as a title.
  bool prose() const {
    return (words && (keyed || numbers.size() <= 3)) || (others > 0 && others >= numbers.size());
  }

  void Add(std::string_view token, bool decimal_comma) {
    std::string pointed;
    if (decimal_comma) {
      pointed = token;
      std::ranges::replace(pointed, ',', '.');
      token = pointed;
    }
    const std::optional<int64_t> value = ToInteger(token);
    if (value && *value >= -INT_MAX && *value <= INT_MAX)
      return numbers.push_back(static_cast<int>(*value));
    if (fault.empty())
      fault = Quote(token) +
              (value ? " is too large for a size, an index or a label" : " is not a whole number");
    if (ToReal(token)) return;
    ++others;
    words = words || IsWord(token);
  }

  // Where semicolons or tabs part the numbers, a comma between digits is a decimal one.
  void Read(std::string_view text) {
    keyed = text.find(':') != std::string_view::npos;
    const bool decimal_comma = text.find(',') != std::string_view::npos &&
                               text.find_first_of(";\t") < text.find_last_of("0123456789");
    const auto parts = [&](size_t at) {
      const char c = text[at];
      if (c == ',')
        return !decimal_comma || at + 1 == text.size() || !absl::ascii_isdigit(text[at + 1]);
      return c == ' ' || c == '\t' || c == ';' || c == '"' || c == '\f';
    };
    for (size_t first = 0, end = 0; first < text.size(); first = ++end) {
      while (end < text.size() && !parts(end)) ++end;
      if (end > first) Add(text.substr(first, end - first), decimal_comma);
    }
  }
};

}  // namespace

NumberTable::NumberTable(std::string name, std::string_view text) : name_(std::move(name)) {
  const bool bit_rows = IsBitRows(text);
  std::string interruption;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view content = Content(TakeLine(text));
    Line line;
    if (bit_rows && content.find_first_not_of("01") == std::string_view::npos) {
      for (const char bit : content) line.numbers.push_back(bit - '0');
    } else {
      line.Read(content);
    }
    if (!line.fault.empty()) {
      const std::string fault = absl::StrFormat("%s:%d: %s", name_, number, line.fault);
      if (!line.prose() || (rows() > 0 && !line.words && absl::ascii_isdigit(content[0])))
        throw InputError(fault);
      if (rows() > 0 && interruption.empty()) interruption = fault;
      if (prose_.size() == kMaxProseLines)
        Refuse("%s: has over %d lines of words, so it is no matrix", name_, kMaxProseLines);
      prose_.push_back({number, content});
    } else if (!line.numbers.empty()) {
      if (!interruption.empty()) throw InputError(interruption);
      AddRow(number, line.numbers);
    }
  }
}

void NumberTable::AddRow(int line, std::span<const int> numbers) {
  if (numbers_.size() + numbers.size() > kMaxNumbers)
    Refuse("%s: has more than the limit of %d numbers", name_, kMaxNumbers);
  numbers_.insert(numbers_.end(), numbers.begin(), numbers.end());
  starts_.push_back(numbers_.size());
  lines_.push_back(line);
}

std::span<const int> NumberTable::operator[](int64_t row) const {
  if (row < 0 || row >= rows()) return {};
  return numbers().subspan(starts_[row], starts_[row + 1] - starts_[row]);
}

bool NumberTable::HasWidth(int64_t first, int64_t end, int64_t width) const {
  if (first >= end || end > rows()) return false;
  while (first < end && this->width(first) == width) ++first;
  return first == end;
}

int NumberTable::RowOf(size_t index) const {
  return static_cast<int>(std::upper_bound(starts_.begin(), starts_.end() - 1, index) -
                          starts_.begin()) -
         1;
}

int NumberTable::InRange(int64_t row, std::string_view what, int value, int low, int high) const {
  if (value < low || value > high)
    Fail(row, "%s is %d; it must be %d to %d", what, value, low, high);
  return value;
}

void NumberTable::RequireRows(int64_t count, std::string_view what) const {
  if (rows() < count)
    Fail(rows(), "the file is damaged or cut short: %d more lines of %s should follow",
         count - rows(), what);
  if (rows() > count) Fail(count, "the %s are complete, but the file goes on", what);
}

void NumberTable::RequireWidth(int64_t row, int64_t count, std::string_view what) const {
  if (row >= rows())
    Fail(row, "the file is damaged or cut short: a line of %s should follow", what);
  if (width(row) != count)
    Fail(row, "there should be %d numbers here (%s), but there are %d", count, what, width(row));
}

int NumberTable::LineOf(int64_t row) const {
  return lines_.empty() ? 1 : lines_[std::clamp<int64_t>(row, 0, rows() - 1)];
}

}  // namespace subfloor
