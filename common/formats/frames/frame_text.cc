#include "common/formats/frames/frame_text.h"

#include <absl/strings/ascii.h>
#include <algorithm>
#include <cmath>

#include "common/formats/frames/brackets.h"
#include "common/formats/table/cells.h"
#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// A filler bit's LLR is often infinite.
std::optional<double> ToLlr(std::string_view word) {
  if (const std::optional<double> value = ToReal(word)) return value;
  const std::string bare =
      Lowercase(word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0));
  if (bare != "inf" && bare != "infinity") return std::nullopt;
  return word[0] == '-' ? -HUGE_VAL : HUGE_VAL;
}

bool IsBinary(std::string_view word) {
  return !word.empty() && word.find_first_not_of("01") == std::string_view::npos;
}

// A word that was never meant to be a number.
bool IsName(std::string_view word) {
  return !word.empty() && !word.starts_with('#') && Lowercase(word) != "nan" && !ToLlr(word) &&
         (absl::ascii_isalpha(word[0]) || !absl::ascii_isascii(word[0]) || word.ends_with(':'));
}

// Notices a file of binary words, as for $readmemb, each of which would pass for a decimal number.
class BinaryWordWatch {
 public:
  void Add(std::string_view word) {
    if (!all_binary_) return;
    if (first_.empty()) first_ = word;
    all_binary_ = IsBinary(word) && word.size() == first_.size() && word.size() > 1;
    no_decimals_ = no_decimals_ || word[0] == '0' || (word.size() > 2 && word != first_);
  }

  bool found() const { return all_binary_ && no_decimals_; }
  const std::string& first() const { return first_; }

 private:
  std::string first_;
  bool all_binary_ = true;
  bool no_decimals_ = false;
};

class FrameTextReader {
 public:
  explicit FrameTextReader(const FrameShape& shape) : shape_(shape) {
    table_.text = true;
    table_.wrapped_widths = shape.widths;
  }

  int64_t line() const { return line_number_; }

  // If `whole` is false, the line goes on in the next call.
  void AddLine(std::string_view text, bool whole) {
    if (text.find('\0') != std::string_view::npos) Refuse("this is no text, .npy or .mat file");
    const std::string_view content =
        in_comment_ ? "" : WithoutComment(text.substr(0, text.find("//")));
    in_comment_ = !whole && (in_comment_ || content.size() < text.size());
    if (table_.rows + in_row_ > 0 || brackets_.open() || !TakeHeadings(content)) {
      for (const auto& [cells, ends_row] : brackets_.Split(content, whole)) {
        AddCells(cells);
        if (ends_row) EndRow();
      }
    }
    line_number_ += whole ? 1 : 0;
  }

  FrameTable Finish(const std::string& name) && {
    if (brackets_.open()) Refuse("%s: is cut short: a bracket is never closed", name);
    if (binary_words_.found()) {
      Refuse(
          "%s: %s and the rest look like binary words; write LLRs as decimal numbers, or give hard "
          "decisions with --bits",
          name, Quote(binary_words_.first()));
    }
    if (!table_.uneven.empty()) table_.uneven = name + ":" + table_.uneven;
    if (short_rows_ == 1 && last_width_ < table_.columns) table_.wrapped_widths = shape_.widths;
    return std::move(table_);
  }

 private:
  // Above the numbers, a line with as many names as numbers is a title or the headings.
  bool TakeHeadings(std::string_view content) {
    const size_t bracket = content.find_first_of("[{");
    if (bracket != std::string_view::npos) {
      const std::string_view inside = Trim(content.substr(bracket + 1));
      const bool unit = IsName(inside.substr(0, inside.find_first_of("], ")));
      if (!unit || content.find('=') != std::string_view::npos) return false;
    }
    cells_.Cut(Trim(content));
    const auto names = std::ranges::count_if(cells_.words, IsName);
    const auto numbers = std::ranges::count_if(
        cells_.words, [](std::string_view word) { return ToLlr(word).has_value(); });
    const bool bits = shape_.digits && names == 1 && numbers == 1 && cells_.words[1].size() > 7;
    const bool rule = content.find_first_not_of(" \t-=|") == std::string_view::npos;
    if (rule || names == 0 || names < numbers || bits) return rule;
    table_.headings.clear();
    for (const LineOfCells::Cell& cell : cells_.cells) {
      std::string& heading = table_.headings.emplace_back();
      for (int i = 0; i < cell.count; ++i) heading += Lowercase(cells_.words[cell.first + i]);
    }
    return true;
  }

  void AddWord(std::string_view word) {
    if (shape_.digits && IsBinary(word)) {
      for (const char digit : word) values_.push_back(digit - '0');
      return;
    }
    const std::optional<double> value = ToLlr(word);
    if (!value) Refuse("%s is not a number. %s", Quote(word), AdviceOnWord(word));
    if (!shape_.symbols) binary_words_.Add(word);
    values_.push_back(*value);
  }

  void AddCell(const LineOfCells::Cell& cell) {
    const std::span<const std::string_view> words =
        std::span(cells_.words).subspan(cell.first, cell.count);
    if (words.empty()) Refuse("a cell is empty");
    // A comma that does not part the cells is a decimal point.
    if (words.size() == 2 && !cell.joined && *words[0].end() == ',' &&
        words[0].end() + 1 == words[1].begin() && words[0].find('.') == std::string_view::npos &&
        words[1].find_first_of(".-") >= words[1].find_first_of("eE"))
      return AddWord(std::string(words[0]) + "." + std::string(words[1]));
    for (const std::string_view word : words) AddWord(word);
  }

  void AddCells(std::string_view text) {
    cells_.Cut(Trim(text));
    if (cells_.words.empty()) return;
    if (std::ranges::any_of(cells_.cells, &LineOfCells::Cell::joined) ||
        text.find('(') != std::string_view::npos)
      Refuse("a cell has a formula or round brackets; save the numbers alone");
    std::span<const LineOfCells::Cell> cells = cells_.cells;
    while (cells.back().count == 0) cells = cells.first(cells.size() - 1);
    if (in_row_ == 0) {
      // pandas leaves the corner above its index empty, and a name may start every row.
      const bool corner = table_.rows == 0 && cells[0].count == 0;
      const bool named = cells[0].count > 0 && cells.size() > 1 && IsName(cells_.words[0]);
      if (table_.rows == 0) named_rows_ = named;
      if (table_.rows == 1 && numbered_) named_rows_ = named;
      if (corner || (named && named_rows_)) cells = cells.subspan(1);
    }
    values_.clear();
    for (const LineOfCells::Cell& cell : cells) AddCell(cell);
    for (size_t i = 0; table_.rows == 0 && i < values_.size(); ++i)
      numbered_ = numbered_ && values_[i] == static_cast<double>(in_row_ + i);
    table_.numbers.Append(values_);
    in_row_ += values_.size();
  }

  void EndRow() {
    const size_t width = std::exchange(in_row_, 0);
    if (width == 0) return;
    // The numbers of the columns have none above an index.
    if (table_.rows == 1 && numbered_ && table_.first == 0 && width == table_.columns + 1) {
      table_.first = table_.columns;
      table_.rows = table_.columns = 0;
      table_.wrapped_widths = shape_.widths;
    }
    if (table_.rows > 0 && width != table_.columns && table_.uneven.empty()) {
      table_.uneven = absl::StrFormat("%d: has %d values, and the rows before have %d",
                                      line_number_, width, table_.columns);
    }
    if (table_.rows > 0 && width != table_.columns) short_rows_ += width < table_.columns ? 1 : 2;
    const size_t end = table_.numbers.size() - table_.first;
    std::erase_if(table_.wrapped_widths,
                  [&](size_t frame) { return (end - width) / frame != (end - 1) / frame; });
    table_.columns = std::max(table_.columns, last_width_ = width);
    ++table_.rows;
  }

  const FrameShape& shape_;
  FrameTable table_;
  Unbracketer brackets_;
  LineOfCells cells_;
  BinaryWordWatch binary_words_;
  std::vector<double> values_;
  int64_t line_number_ = 1;
  bool in_comment_ = false;
  bool named_rows_ = false;
  bool numbered_ = true;  // The first row is 0, 1, 2 and so on.
  size_t in_row_ = 0;
  size_t last_width_ = 0;
  size_t short_rows_ = 0;
};

}  // namespace

FrameTable ReadFrameText(InputStream& input, const FrameShape& shape) {
  // A longer line is taken in parts.
  constexpr size_t kLongestLine = 4 << 20;
  FrameTextReader reader(shape);
  const auto add = [&](std::string_view text, bool whole) {
    try {
      reader.AddLine(text, whole);
    } catch (const InputError& error) {
      Refuse("%s:%d: %s", input.path(), reader.line(), error.what());
    }
  };
  std::string text;
  for (std::string piece; !(piece = input.ReadText()).empty();) {
    std::string_view rest = text += piece;
    for (size_t end = 0; (end = rest.find('\n')) != std::string_view::npos;
         rest.remove_prefix(end + 1))
      add(rest.substr(0, end), true);
    if (rest.size() > kLongestLine) {
      size_t end = rest.find_last_of(";\t ");
      if (end < rest.size() / 2 || end == std::string_view::npos) end = rest.rfind(',');
      add(rest.substr(0, end), false);
      rest.remove_prefix(std::min(end, rest.size() - 1) + 1);
    }
    text.erase(0, text.size() - rest.size());
  }
  add(text, true);
  return std::move(reader).Finish(input.path());
}

}  // namespace subfloor
