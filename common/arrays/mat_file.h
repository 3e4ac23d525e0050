#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "common/arrays/numeric_array.h"

namespace subfloor {

// A numeric matrix of a .mat file.
struct MatVariable {
  struct Cell {
    size_t row;
    size_t column;
    double value;
  };

  NumericArray array;  // A sparse one has only its size here.
  bool sparse = false;
  std::vector<Cell> cells;  // Of a sparse one, column after column.
  // Why it has no values, as the end of a sentence about it. Only using it is an error.
  std::string fault;
};

// By name. The field H of a struct s is named s.H.
using MatVariables = std::map<std::string, MatVariable>;

// Of version 4, 5, 7 or 7.3.
bool LooksLikeMat(std::string_view bytes);

// Throws InputError.
MatVariables ParseMatFile(const std::string& name, std::string_view bytes);

// Each list of UTF-8 texts becomes a cell array of one column.
std::string FormatMatFile(const MatVariables& variables,
                          const std::map<std::string, std::vector<std::string>>& texts = {});

}  // namespace subfloor
