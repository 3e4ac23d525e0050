#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/formats/frames/frame_table.h"

namespace subfloor {

// Frames of bits, symbols or LLRs, from a file of any length (docs/codes.md). The whole file is
// checked at the start, and no more than a few megabytes of it are held at a time.
class FrameReader {
 public:
  // Throws InputError.
  FrameReader(const std::string& path, const FrameShape& shape);

  // Takes the same numbers as frames of another shape.
  void Rearrange(const std::string& path, const FrameShape& shape);

  // Those of the shape's widths that the file fits equally well. There is at least one.
  const std::vector<size_t>& widths() const { return widths_; }
  // The first of them is in use until this is called.
  void SetWidth(size_t width);
  size_t width() const { return width_; }
  size_t frames() const;

  // How the file was understood, where that was not plain.
  std::vector<std::string> Notes() const;
  // Whether every value is 0 or 1.
  bool all_bits() const { return all_bits_; }

  // It lasts until the next call. Frames are read fastest in order.
  std::span<const double> Frame(size_t number);

 private:
  enum class Arrangement { kRows, kColumns, kList };

  double At(size_t row, size_t column) const;
  bool Steps(size_t column) const;
  void DropHeadings(const FrameShape& shape);
  void PickColumns(const std::string& path, const FrameShape& shape);
  void Arrange(const std::string& path, const FrameShape& shape);
  void CheckValues(const std::string& path);
  size_t StartOf(size_t frame) const;
  size_t Stride() const;

  FrameTable table_;
  size_t first_row_ = 0;
  size_t first_column_ = 0;
  std::vector<size_t> named_columns_;  // If the headings pick some out.
  Arrangement arrangement_ = Arrangement::kRows;
  std::vector<size_t> widths_;
  size_t width_ = 0;
  bool all_bits_ = true;

  std::vector<double> held_;
  size_t first_held_ = 0;
};

}  // namespace subfloor
