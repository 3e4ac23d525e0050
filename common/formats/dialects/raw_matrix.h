#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// What the number L on an edge stands for.
enum class LabelConvention {
  kUnknown,
  kInteger,    // The polynomial whose coefficients are the bits of L.
  kExponent,   // alpha^L
  kExponent1,  // alpha^(L - 1)
};

// Which of a table's first row and first column only label the others. The order is the schema's.
enum class Headings { kNone, kRow, kColumn, kBoth };

// What the user says about a file. Empty and zero values leave the matter to the content.
struct ReadOptions {
  std::string format;
  LabelConvention labels = LabelConvention::kUnknown;
  int q = 0;
  int polynomial = 0;
  int circulant = 0;
  std::string variable;  // One of several matrices.
  std::optional<Headings> headings;
  // What to do with shifts that are too large: reduce them, or scale them from this size.
  bool modulo = false;
  int scale_from = 0;
  // Of an address table.
  int n = 0;
  int k = 0;
  bool transpose = false;

  bool operator==(const ReadOptions&) const = default;
};

// A matrix as a file has it: the labels are still the file's own numbers.
struct RawMatrix {
  std::string dialect;  // In words, with whatever was inferred.
  int n = 0;
  int checks = 0;
  int q = 2;  // 0 if the entries are labels and the dialect has no place for the field.
  std::vector<Entry> entries;

  int circulant = 0;       // If it was expanded from a table.
  int polynomial = 0;      // If the file says that its labels are integers, with this polynomial.
  bool exponents = false;  // The layout shows that they are exponents.
  bool vouched = false;    // The file names its own format, so even an absurd code is meant.
  bool generator = false;  // The file says that it is G, and not H.
  std::vector<int> punctured;
  std::vector<int> repeated;
  std::vector<int> starts;
  std::vector<int> shortened;
  std::vector<std::string> notes;
};

}  // namespace subfloor
