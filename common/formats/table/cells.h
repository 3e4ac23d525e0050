#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// The line without its comment, which '#' or '%' starts. A spreadsheet's error in a cell, such as
// #DIV/0!, starts none.
std::string_view WithoutComment(std::string_view line);

// Why a word that is no number may stand where one should, if it is of a known kind.
std::string AdviceOnWord(std::string_view word);

// One line of a table, cut into cells.
struct LineOfCells {
  // None for a blank cell, and several for a sum such as 3&5, "3, 5" or (3,5).
  struct Cell {
    int first = 0;  // In `words`.
    int count = 0;
    bool joined = false;  // By a sign or by brackets, and not only by a lesser separator.
  };

  std::vector<std::string_view> words;
  std::vector<Cell> cells;
  char separator = ' ';
  bool spaced_sums = false;  // Only a space joins the words of some cell.

  // Semicolons, tabs, commas and spaces part the cells. Where a line has two kinds, the lesser one
  // joins the words within a cell. The words are views of `text`.
  void Cut(std::string_view text);
};

}  // namespace subfloor
