#pragma once

#include <optional>
#include <span>
#include <string>

#include "common/arrays/numeric_array.h"
#include "common/text/output_file.h"

namespace subfloor {

// Writes frames one at a time, in the format that the path's ending says: .npy, .mat, .csv, .hex or
// .mem for $readmemh, or else text with a frame on each line. Throws InputError.
class FrameWriter {
 public:
  struct Contents {
    size_t frames = 0;
    size_t width = 0;
    bool whole_numbers = false;
    std::string variable;  // In a .mat file.
    std::string comment;   // At the head of a text, if there is one.
    int word_bits = 0;     // Of a hexadecimal word, if they are whole numbers that have a width.
  };

  // Fails now if no frames can be written there.
  static void CheckPath(const std::string& path);

  // An empty path stands for the standard output.
  FrameWriter(const std::string& path, Contents contents);

  // Its first values, one for each of the `labels`, say which frame it is. In hexadecimal they
  // become a comment, and a frame that is short of the width is not filled up with zeros.
  void Add(std::span<const double> frame, std::span<const std::string_view> labels = {});
  // Until then, a file at the path stays as it was.
  void Finish();

 private:
  enum class Format { kText, kCsv, kNpy, kMat, kHex };

  static Format FormatOf(const std::string& path);
  void AddHex(std::span<const double> frame, std::span<const std::string_view> labels);
  void AddRow(std::span<const double> frame);
  void Flush();

  Contents contents_;
  Format format_;
  bool gzip_;
  std::optional<OutputFile> file_;
  std::string bytes_;
  NumericArray for_mat_;  // libmatio writes a variable whole.
};

}  // namespace subfloor
