#pragma once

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

// What the user says about a file. Empty and zero values leave the matter to the content.
struct ReadOptions {
  std::string format;
  LabelConvention labels = LabelConvention::kUnknown;
  int q = 0;
  int polynomial = 0;
  int circulant = 0;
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
  std::vector<int> punctured;
  std::vector<int> repeated;
  std::vector<int> shortened;
  std::vector<std::string> notes;
};

}  // namespace subfloor
