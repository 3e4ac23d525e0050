#pragma once

#include <optional>
#include <span>
#include <string>

#include "common/arrays/numeric_array.h"
#include "common/text/output_file.h"

namespace subfloor {

// Writes frames one at a time, in the format that the path's ending says: .npy, .mat, .csv, or else
// text with a frame on each line. Throws InputError.
class FrameWriter {
 public:
  struct Contents {
    size_t frames = 0;
    size_t width = 0;
    bool whole_numbers = false;
    std::string variable;  // In a .mat file.
    std::string comment;   // At the head of a text, if there is one.
  };

  // Fails now if no frames can be written there.
  static void CheckPath(const std::string& path);

  // An empty path stands for the standard output.
  FrameWriter(const std::string& path, Contents contents);

  void Add(std::span<const double> frame);
  // Until then, a file at the path stays as it was.
  void Finish();

 private:
  enum class Format { kText, kCsv, kNpy, kMat };

  static Format FormatOf(const std::string& path);
  void Flush();

  Contents contents_;
  Format format_;
  bool gzip_;
  std::optional<OutputFile> file_;
  std::string bytes_;
  NumericArray for_mat_;  // libmatio writes a variable whole.
};

}  // namespace subfloor
