#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// What a text format has no place for, written in comments so that other programs pass over it.
struct Annotations {
  std::string format;  // Where the content alone would be taken for another.
  int q = 0;
  int polynomial = 0;  // The labels are integers, with this polynomial.
  std::vector<int> punctured;
  std::vector<int> repeated;
  std::vector<int> starts;
  bool generator = false;
};

// A comment line for each member that is set.
std::string FormatAnnotations(const Annotations& annotations, char comment);

// Throws InputError.
Annotations ParseAnnotations(const std::string& name, std::string_view text);

}  // namespace subfloor
