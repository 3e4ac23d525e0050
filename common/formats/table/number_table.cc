#include "common/formats/table/number_table.h"

#include <algorithm>

namespace subfloor {

void NumberTable::AddRow(int line, std::span<const int> cells) {
  if (numbers_.size() + cells.size() > kMaxNumbers)
    Refuse("%s: has more than the limit of %d numbers", name_, kMaxNumbers);
  numbers_.insert(numbers_.end(), cells.begin(), cells.end());
  starts_.push_back(numbers_.size());
  lines_.push_back(line);
  plain_ = plain_ && std::ranges::all_of(cells, [](int cell) { return cell >= kLeastNumber; });
}

int NumberTable::AddSum(std::span<const int> terms) {
  sums_.emplace_back(terms.begin(), terms.end());
  return kBlank + static_cast<int>(sums_.size());
}

std::span<const int> NumberTable::Terms(const int& cell) const {
  if (cell >= kLeastNumber) return {&cell, 1};
  return cell == kBlank ? std::span<const int>() : sums_[cell - kBlank - 1];
}

NumberTable NumberTable::Rewritten(
    const std::function<void(int, std::vector<int>&)>& rewrite) const {
  NumberTable result(name_);
  result.sums_ = sums_;
  result.around_ = around_;
  std::vector<int> cells;
  for (int row = 0; row < rows(); ++row) {
    cells.assign((*this)[row].begin(), (*this)[row].end());
    rewrite(row, cells);
    if (!cells.empty()) result.AddRow(lines_[row], cells);
  }
  return result;
}

NumberTable NumberTable::Flat() const {
  return Rewritten([this](int row, std::vector<int>& cells) {
    cells.clear();
    for (const int& cell : (*this)[row])
      cells.insert(cells.end(), Terms(cell).begin(), Terms(cell).end());
  });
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

bool IsCounting(std::span<const int> numbers, size_t least) {
  if (numbers.size() < least || (numbers[0] != 0 && numbers[0] != 1)) return false;
  for (int i = 0; i < std::ssize(numbers); ++i) {
    if (numbers[i] != numbers[0] + i) return false;
  }
  return true;
}

}  // namespace subfloor
