#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/formats/table/number_table.h"

namespace subfloor {

// A matrix as source code has it. Its lines are for a TableReader.
struct Literal {
  struct Row {
    int line = 0;
    std::string cells;
  };

  std::string name;  // Of its variable, if it has one.
  std::vector<Row> rows;
  bool headings = false;  // It is a table of LaTeX, which may have them.
  std::string fault;      // Why it cannot be taken as it stands. Only using it is an error.
};

// Those in brackets, as in MATLAB, NumPy, Python, JSON and C, and those of LaTeX.
std::vector<Literal> FindLiterals(std::string_view text);

// Throws InputError.
NumberTable TableOfLiteral(const std::string& file, const Literal& literal);

}  // namespace subfloor
