#include "common/report/text/table.h"

#include <algorithm>

#include "common/text/words.h"

namespace subfloor {
namespace {

size_t Characters(const std::string& utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

Table::Table(std::vector<std::string> headings) {
  for (std::string& heading : headings) {
    to_left_.push_back(heading.starts_with('<'));
    if (to_left_.back()) heading.erase(0, 1);
  }
  rows_.push_back(std::move(headings));
}

std::string Table::Format() const {
  std::vector<size_t> widths(to_left_.size());
  for (const std::vector<std::string>& row : rows_) {
    for (size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], Characters(Printable(row[i])));
    }
  }
  std::string text;
  for (const std::vector<std::string>& row : rows_) {
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string cell = Printable(row[i]);
      const std::string padding(widths[i] - Characters(cell), ' ');
      text += "  " + (to_left_[i] ? cell + padding : padding + cell);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

Markup Table::Html() const {
  Markup rows;
  for (const std::vector<std::string>& row : rows_) {
    Markup cells;
    for (size_t i = 0; i < to_left_.size(); ++i) {
      cells +=
          Markup::Tag(&row == rows_.data() ? "th" : "td",
                      {{"class", to_left_[i] ? "left" : "right"}}, i < row.size() ? row[i] : "");
    }
    rows += Markup::Tag("tr", {}, cells);
  }
  return Markup::Tag("div", {{"class", "scroll"}}, Markup::Tag("table", {}, rows));
}

}  // namespace subfloor
