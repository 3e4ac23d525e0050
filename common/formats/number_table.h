#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/input_error.h"

namespace subfloor {

// The whole numbers of a file, line by line. Rows are counted from 0, and are the lines that have
// numbers.
class NumberTable {
 public:
  // It holds a table to 800 MB, and is more than the largest code needs as an alist.
  static constexpr size_t kMaxNumbers = 200'000'000;

  // A line of words before or after the numbers.
  struct Prose {
    int line;
    std::string_view text;
  };

  explicit NumberTable(std::string name) : name_(std::move(name)) {}
  // `text` comes from DecodeText and outlives the table. Blanks, commas and semicolons separate
  // numbers, and '#' and '%' start comments. Throws InputError for words among the numbers.
  NumberTable(std::string name, std::string_view text);

  void AddRow(int line, std::span<const int> numbers);

  const std::string& name() const { return name_; }
  const std::vector<Prose>& prose() const { return prose_; }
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

 private:
  int LineOf(int64_t row) const;

  std::string name_;
  std::vector<int> numbers_;
  std::vector<uint32_t> starts_ = {0};
  std::vector<int> lines_;
  std::vector<Prose> prose_;
};

}  // namespace subfloor
