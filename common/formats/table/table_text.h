#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/formats/table/cells.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// Makes a table of lines of text. '#' and '%' start comments, a dash is -1, and a name before every
// row is passed over. Throws InputError for words among the numbers.
class TableReader {
 public:
  explicit TableReader(std::string name) : table_(std::move(name)) {}

  void AddLine(int number, std::string_view text);
  // A row such as 0110.
  void AddBits(int number, std::string_view bits);
  NumberTable Finish() &&;

 private:
  // What lies between two rows.
  struct Pause {
    int blank_lines = 0;
    bool comment = false;
    Surroundings::Section section;
  };

  void ReadCells(int number);
  void ReadCell(const LineOfCells::Cell& cell, bool decimal, int number);
  bool IsProse(std::string_view content) const;
  void AddProse(int number, std::string_view content);
  void AddRemark(std::string_view text);
  void AddRow(int number);
  void FindSections();

  NumberTable table_;
  LineOfCells line_;
  std::vector<int> row_;
  std::vector<int> terms_;
  // Of the present line: the words that are no whole numbers, and the refusal for the first.
  std::vector<std::string_view> others_;
  std::string fault_;

  Pause pause_;
  std::vector<Pause> pauses_;
  std::string first_name_fault_;
  int named_rows_ = 0;
  int decimal_line_ = 0;  // One that reads 7,0 as a number.
  int comma_line_ = 0;    // One that reads 7,5 as a sum.
};

// `text` comes from DecodeText.
NumberTable TableOfText(const std::string& name, std::string_view text);

}  // namespace subfloor
