#include "common/recipes/standard_table.h"

#include <stdexcept>

#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {

std::vector<std::string> StandardTable::NamesAfter(const std::string& prefix) const {
  std::vector<std::string> names;
  for (const std::string_view line : Split(text_, "\n")) {
    if (line.starts_with("[" + prefix))
      names.emplace_back(line.substr(prefix.size() + 1, line.size() - prefix.size() - 2));
  }
  return names;
}

StandardTable::Section StandardTable::Read(const std::string& name) const {
  const std::string heading = "[" + name + "]\n";
  const size_t start = text_.find(heading);
  if (start == std::string_view::npos) throw std::logic_error("no table has the section " + name);
  Section section;
  for (const std::string_view line : Split(text_.substr(start + heading.size()), "\n")) {
    if (line.empty()) break;
    std::vector<Cell>& row = section.emplace_back();
    for (const std::string_view word : Split(line, " ")) {
      Cell& cell = row.emplace_back();
      for (const std::string_view number : Split(word, ":/"))
        cell.push_back(static_cast<int>(ParseInteger(number, name, 0, UINT16_MAX)));
    }
  }
  return section;
}

}  // namespace subfloor
