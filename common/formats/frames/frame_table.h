#pragma once

#include <string>
#include <vector>

#include "common/arrays/number_file.h"
#include "common/text/input_stream.h"

namespace subfloor {

// What a file of frames is expected to hold.
struct FrameShape {
  std::vector<size_t> widths;  // The lengths that a frame may have.
  bool symbols = false;        // Whole numbers, and no LLRs.
  bool digits = false;         // A word such as 0110 is four values.
  int word_bits = 0;           // If the file may hold signed hexadecimal words: their width.
};

// The numbers of such a file, before it is known which of them make a frame.
struct FrameTable {
  NumberFile numbers;
  size_t first = 0;  // Any before this one are headings.
  size_t rows = 0;
  size_t columns = 0;  // If the rows are uneven, that of the longest.
  bool by_column = false;

  // The rest is for text.
  bool text = false;
  std::vector<std::string> headings;
  std::string uneven;  // The refusal, if the rows differ in length.
  // The widths at which uneven rows are frames that were broken over lines.
  std::vector<size_t> wrapped_widths;
};

// From text, CSV, .npy or .mat. Throws InputError.
FrameTable ReadFrameTable(InputStream& input, const FrameShape& shape);

}  // namespace subfloor
