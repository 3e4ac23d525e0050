#pragma once

#include <climits>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/input_error.h"

namespace subfloor {

// What a file has around its numbers.
struct Surroundings {
  // A line of words.
  struct Prose {
    int line;
    std::string text;
  };
  // Rows that blank lines, comments or words set apart from those before.
  struct Section {
    int row = 0;
    std::string title;
    std::string fault;  // The refusal, if those were words.
  };

  std::vector<Prose> prose;
  std::string remarks;            // The comments and the prose.
  std::vector<Section> sections;  // None if there is only one.
  // The words just above the first row: how many cells, and the first of them, which may be empty.
  int headings = 0;
  std::string corner;
  bool last_unnamed = false;  // They end in one empty cell.

  bool bare = false;         // It is an array or a literal, so it has no sizes and no headings.
  bool tabs = false;         // They part the cells.
  bool commas = false;       // They do, or semicolons.
  bool spaced_sums = false;  // Only a space joins the numbers of some cell.
  std::string joined;        // The place of the first cell such as 3&5.
};

// The cells of a file, line by line. Rows are counted from 0, and are the lines that have numbers.
// A cell is a whole number, or is blank, or is a sum of several numbers.
class NumberTable {
 public:
  // It holds a table to 800 MB, and is more than the largest code needs as an alist.
  static constexpr size_t kMaxNumbers = 200'000'000;
  // The cells below this are not numbers.
  static constexpr int kLeastNumber = -1'000'000'000;
  static constexpr int kBlank = INT_MIN;

  explicit NumberTable(std::string name) : name_(std::move(name)) {}

  void AddRow(int line, std::span<const int> cells);
  // Returns the cell that stands for it.
  int AddSum(std::span<const int> terms);
  // The numbers in a cell of this table.
  std::span<const int> Terms(const int& cell) const;
  // Whether every cell is one number.
  bool plain() const { return plain_; }

  // With the cells that rewrite(row, cells) leaves in each row, and without the rows left empty.
  NumberTable Rewritten(const std::function<void(int, std::vector<int>&)>& rewrite) const;
  // Without blanks, and with the terms of each sum as cells of their own.
  NumberTable Flat() const;

  const std::string& name() const { return name_; }
  const Surroundings& around() const { return around_; }
  Surroundings& around() { return around_; }
  int rows() const { return static_cast<int>(lines_.size()); }
  // Empty past the last row.
  std::span<const int> operator[](int64_t row) const;
  int width(int64_t row) const { return static_cast<int>((*this)[row].size()); }
  // Whether the rows from `first` up to, but without, `end` are there and have this width.
  bool HasWidth(int64_t first, int64_t end, int64_t width) const;

  std::span<const int> numbers() const { return numbers_; }
  // The row of numbers()[index], or the last one.
  int RowOf(size_t index) const;

  // Throws InputError at the line of `row`, or of the last one.
  template <typename... Args>
  [[noreturn]] void Fail(int64_t row, const absl::FormatSpec<Args...>& format,
                         const Args&... args) const {
    Refuse("%s:%d: %s", name_, LineOf(row), absl::StrFormat(format, args...));
  }
  // Returns `value`, or fails saying that `what` is out of range.
  int InRange(int64_t row, std::string_view what, int value, int low, int high) const;
  // Fails unless the table has `count` rows. `what` says what the last ones hold.
  void RequireRows(int64_t count, std::string_view what) const;
  void RequireWidth(int64_t row, int64_t count, std::string_view what) const;

  int LineOf(int64_t row) const;

 private:
  std::string name_;
  std::vector<int> numbers_;
  std::vector<uint32_t> starts_ = {0};
  std::vector<int> lines_;
  std::vector<std::vector<int>> sums_;
  bool plain_ = true;
  Surroundings around_;
};

// 0, 1, 2 or 1, 2, 3 and so on, to at least `least` numbers.
bool IsCounting(std::span<const int> numbers, size_t least);

}  // namespace subfloor
