#include "common/formats/frames/frame_reader.h"

#include <absl/strings/str_join.h>
#include <algorithm>
#include <cmath>

#include "common/input_error.h"

namespace subfloor {
namespace {

// A run of more values than this does not count up by chance.
constexpr size_t kLongestByChance = 8;

FrameTable TableOfPath(const std::string& path, const FrameShape& shape) {
  InputStream input(path);
  return ReadFrameTable(input, shape);
}

bool IsWidth(const FrameShape& shape, size_t count) {
  return std::ranges::count(shape.widths, count) > 0;
}

}  // namespace

FrameReader::FrameReader(const std::string& path, const FrameShape& shape)
    : table_(TableOfPath(path, shape)) {
  if (table_.rows * table_.columns == 0) Refuse("%s: holds no numbers", path);
  Rearrange(path, shape);
}

void FrameReader::Rearrange(const std::string& path, const FrameShape& shape) {
  first_row_ = first_column_ = 0;
  named_columns_.clear();
  widths_.clear();
  if (table_.uneven.empty()) {
    DropHeadings(shape);
    PickColumns(path, shape);
  }
  Arrange(path, shape);
  SetWidth(widths_[0]);
  CheckValues(path);
}

double FrameReader::At(size_t row, size_t column) const {
  return table_.numbers[table_.first + (table_.by_column ? column * table_.rows + row
                                                         : row * table_.columns + column)];
}

// Whether a column starts by rising in equal steps, as an index, an address or a time does.
bool FrameReader::Steps(size_t column) const {
  const size_t end = std::min(table_.rows, first_row_ + kLongestByChance + 1);
  if (end < first_row_ + 2) return false;
  const double start = At(first_row_, column);
  const double step = At(first_row_ + 1, column) - start;
  if (table_.rows - first_row_ <= kLongestByChance && (step != 1 || (start != 0 && start != 1)))
    return false;
  for (size_t row = first_row_ + 2; row < end; ++row) {
    if (!(std::abs(At(row, column) - At(row - 1, column) - step) < 1e-6 * step)) return false;
  }
  return step > 0;
}

void FrameReader::DropHeadings(const FrameShape& shape) {
  const size_t rows = table_.rows;
  const size_t columns = table_.columns;
  bool numbered = table_.text && rows > 1 && (At(0, 0) == 0 || (At(0, 0) == 1 && !shape.symbols));
  for (size_t i = 1; numbered && i < columns; ++i) numbered = At(0, i) == At(0, i - 1) + 1;
  const bool fits = IsWidth(shape, rows) || IsWidth(shape, columns);
  if (numbered && (columns > kLongestByChance || (!fits && IsWidth(shape, rows - 1))))
    first_row_ = 1;
  const bool in_rows = IsWidth(shape, columns) && !IsWidth(shape, rows - first_row_);
  if (columns > 1 && !in_rows && (!IsWidth(shape, columns) || rows > kLongestByChance) && Steps(0))
    first_column_ = 1;
  if (first_column_ == 0 && columns > 1 && table_.first > 0) first_column_ = 1;
}

// Beside a column of LLRs, a log often has an index and the bits that were sent.
void FrameReader::PickColumns(const std::string& path, const FrameShape& shape) {
  if (IsWidth(shape, table_.columns - first_column_)) return;
  for (size_t i = first_column_; i < table_.headings.size() && !shape.symbols; ++i) {
    if (table_.headings.size() == table_.columns &&
        table_.headings[i].find("llr") != std::string::npos)
      named_columns_.push_back(i);
  }
  if (!named_columns_.empty() || table_.rows <= kLongestByChance) return;
  for (size_t i = first_column_; table_.columns > 1 + first_column_ && i < table_.columns; ++i) {
    if (i < kLongestByChance && Steps(i) && !shape.symbols)
      Refuse("%s: column %d counts up, as an index does; take it out", path, i + 1);
  }
}

void FrameReader::Arrange(const std::string& path, const FrameShape& shape) {
  // Programs break a list over lines of at most this many values, and no real frame is as short.
  constexpr size_t kLongestWrapped = 32;
  const size_t rows = table_.rows - first_row_;
  const size_t columns =
      named_columns_.empty() ? table_.columns - first_column_ : named_columns_.size();
  const size_t all = table_.numbers.size() - table_.first;
  const bool even = table_.uneven.empty();
  const auto attempt = [&](Arrangement arrangement, const auto& fits) {
    if (!widths_.empty()) return;
    arrangement_ = arrangement;
    std::ranges::copy_if(shape.widths, std::back_inserter(widths_), fits);
  };
  attempt(Arrangement::kRows, [&](size_t width) { return even && columns == width; });
  attempt(Arrangement::kColumns, [&](size_t width) { return even && rows == width; });
  attempt(Arrangement::kColumns,
          [&](size_t width) { return even && columns == 1 && rows % width == 0; });
  attempt(Arrangement::kList, [&](size_t width) {
    if (first_row_ + first_column_ > 0 || all % width != 0) return false;
    if (table_.rows == 1) return true;
    // Even lines of one frame could also be those of another code, if there were more of them.
    const bool wrapped =
        even ? all == width && columns > 3 : std::ranges::count(table_.wrapped_widths, width) > 0;
    return table_.text && wrapped && columns <= std::min(kLongestWrapped, width - 1);
  });
  if (!widths_.empty()) return;
  if (!even) throw InputError(table_.uneven);
  Refuse("%s: has %d x %d values, and a frame of this code has %s", path, rows, columns,
         absl::StrJoin(shape.widths, " or "));
}

void FrameReader::CheckValues(const std::string& path) {
  for (size_t frame = 0; frame < frames(); ++frame) {
    for (const double value : Frame(frame)) {
      if (std::isnan(value)) Refuse("%s: frame %d, counted from 0, holds a NaN", path, frame);
      all_bits_ = all_bits_ && (value == 0 || value == 1);
    }
  }
}

void FrameReader::SetWidth(size_t width) {
  width_ = width;
  held_.clear();
}

size_t FrameReader::frames() const {
  const size_t rows = table_.rows - first_row_;
  if (arrangement_ == Arrangement::kRows) return rows;
  if (arrangement_ == Arrangement::kList) return (table_.numbers.size() - table_.first) / width_;
  return rows / width_ *
         (named_columns_.empty() ? table_.columns - first_column_ : named_columns_.size());
}

std::vector<std::string> FrameReader::Notes() const {
  std::vector<std::string> notes;
  if (first_row_ > 0) notes.emplace_back("the first row counts up, and was taken for headings");
  if (first_column_ > 0) notes.emplace_back("the first column was taken for an index");
  if (table_.columns == 1 && table_.rows > kLongestByChance && Steps(0))
    notes.emplace_back("warning: its one column counts up, as an index does");
  if (!named_columns_.empty() && named_columns_.size() + first_column_ < table_.columns)
    notes.emplace_back("only the columns with 'llr' in their headings were read");
  if (table_.text && table_.rows > 1 && table_.columns > 1 + first_column_ &&
      arrangement_ != Arrangement::kRows) {
    notes.push_back(
        absl::StrFormat("read as %d frame%s of %d values, %s", frames(), frames() == 1 ? "" : "s",
                        width_, arrangement_ == Arrangement::kList ? "in one list" : "by column"));
  }
  return notes;
}

size_t FrameReader::StartOf(size_t frame) const {
  if (arrangement_ == Arrangement::kList) return table_.first + frame * width_;
  size_t row = first_row_ + frame;
  size_t column = first_column_;
  if (arrangement_ == Arrangement::kColumns) {
    const size_t in_column = (table_.rows - first_row_) / width_;
    row = first_row_ + frame % in_column * width_;
    column = named_columns_.empty() ? first_column_ + frame / in_column
                                    : named_columns_[frame / in_column];
  }
  return table_.first +
         (table_.by_column ? column * table_.rows + row : row * table_.columns + column);
}

// From one value of a frame to the next.
size_t FrameReader::Stride() const {
  if (arrangement_ == Arrangement::kList ||
      table_.by_column == (arrangement_ == Arrangement::kColumns))
    return 1;
  return table_.by_column ? table_.rows : table_.columns;
}

std::span<const double> FrameReader::Frame(size_t number) {
  constexpr size_t kMostHeld = 2 << 20;
  if (number < first_held_ || (number - first_held_ + 1) * width_ > held_.size()) {
    const size_t start = StartOf(first_held_ = number);
    // Frames that lie across the file are read together with their neighbours.
    size_t count = 1;
    while (Stride() > 1 && number + count < frames() && count * width_ < kMostHeld &&
           StartOf(number + count) == start + count)
      ++count;
    held_.resize(count * width_);
    if (Stride() == 1) table_.numbers.Read(start, held_);
    std::vector<double> across(count);
    for (size_t i = 0; Stride() > 1 && i < width_; ++i) {
      table_.numbers.Read(start + i * Stride(), across);
      for (size_t frame = 0; frame < count; ++frame) held_[frame * width_ + i] = across[frame];
    }
  }
  return std::span(held_).subspan((number - first_held_) * width_, width_);
}

}  // namespace subfloor
