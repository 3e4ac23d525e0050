#pragma once

#include "common/report/drawing/markup.h"

#include <string>
#include <vector>

namespace subfloor {

// Columns of text for a terminal or a page. A heading that starts with '<' aligns its column to the
// left.
class Table {
 public:
  explicit Table(std::vector<std::string> headings);

  void Add(std::vector<std::string> cells) { rows_.push_back(std::move(cells)); }
  std::string Format() const;
  Markup Html() const;

 private:
  std::vector<bool> to_left_;
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace subfloor
