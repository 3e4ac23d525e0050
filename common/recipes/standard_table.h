#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// One of the files in tables/. It has sections under names in brackets, each of lines of cells, and
// a cell is a few numbers.
class StandardTable {
 public:
  using Cell = std::vector<int>;
  using Section = std::vector<std::vector<Cell>>;

  // `text` outlives it.
  explicit StandardTable(std::string_view text) : text_(text) {}

  // The rest of the names that start with `prefix`.
  std::vector<std::string> NamesAfter(const std::string& prefix) const;
  Section Read(const std::string& name) const;

 private:
  std::string_view text_;
};

}  // namespace subfloor
