#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <map>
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
  bool wrapped = false;   // It is one list whose lines end in commas, and so may break anywhere.
  std::string fault;      // Why it cannot be taken as it stands. Only using it is an error.
};

struct Literals {
  std::vector<Literal> tables;
  // Those that are one list of whole numbers, by name. A wrapped one is among the tables too.
  std::map<std::string, std::vector<int>> lists;
};

// Those in brackets, as in MATLAB, NumPy, Python, JSON and C, and those of LaTeX.
Literals FindLiterals(std::string_view text);

// `lines_are_rows` vouches for the lines of a wrapped list. Throws InputError.
NumberTable TableOfLiteral(const std::string& file, const Literal& literal, bool lines_are_rows);

}  // namespace subfloor
