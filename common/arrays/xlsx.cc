#include "common/arrays/xlsx.h"

#include <absl/strings/ascii.h>
#include <algorithm>
#include <pugixml.hpp>
#include <utility>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr std::string_view kWorkbook = "xl/workbook.xml";

// Some programs put a prefix before every name.
bool HasXmlName(std::string_view written, std::string_view name) {
  return written.substr(written.find(':') + 1) == name;
}

std::vector<pugi::xml_node> ChildrenOf(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    if (HasXmlName(child.name(), name)) found.push_back(child);
  }
  return found;
}

pugi::xml_node ChildOf(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return HasXmlName(child.name(), name); });
}

// A string is one text, or runs that each have one.
std::string TextOfString(pugi::xml_node string) {
  std::string text = ChildOf(string, "t").child_value();
  for (const pugi::xml_node run : ChildrenOf(string, "r")) text += ChildOf(run, "t").child_value();
  // No cell of a matrix is longer, and one string can stand in millions of cells.
  text.resize(std::min<size_t>(text.size(), 200));
  return text;
}

class WorkbookReader {
 public:
  WorkbookReader(const std::string& name, const ZipMembers& members)
      : name_(name), members_(members) {
    if (!members.contains("xl/sharedStrings.xml")) return;
    const pugi::xml_document strings = Load("xl/sharedStrings.xml");
    for (const pugi::xml_node string : ChildrenOf(strings.document_element(), "si"))
      strings_.push_back(TextOfString(string));
  }

  std::vector<Sheet> Read() {
    const pugi::xml_document workbook = Load(std::string(kWorkbook));
    const pugi::xml_document links = Load("xl/_rels/workbook.xml.rels");
    uncomputed_ =
        ChildOf(workbook.document_element(), "calcPr").attribute("fullCalcOnLoad").as_bool();
    std::map<std::string, std::string> parts;
    for (const pugi::xml_node link : links.document_element().children()) {
      const std::string target = link.attribute("Target").value();
      parts[link.attribute("Id").value()] =
          target.starts_with('/') ? target.substr(1) : "xl/" + target;
    }
    std::vector<Sheet> sheets;
    for (const pugi::xml_node sheet :
         ChildrenOf(ChildOf(workbook.document_element(), "sheets"), "sheet")) {
      const char* id =
          sheet.find_attribute([](pugi::xml_attribute at) { return HasXmlName(at.name(), "id"); })
              .value();
      std::string csv = CsvOf(Load(parts[id]));
      if (!csv.empty()) sheets.push_back({sheet.attribute("name").value(), std::move(csv)});
    }
    return sheets;
  }

 private:
  // The limits of Excel.
  static constexpr int kLastRow = 1 << 20;
  static constexpr int kLastColumn = 1 << 14;

  struct Cell {
    int row;
    int column;
    std::string text;
  };

  // A part that many sheets name counts each time, and so does the text that is made of it.
  void Spend(size_t bytes) {
    if ((spent_ += bytes) > 2 * kMaxUnpackedBytes)
      Refuse("%s: its sheets are larger than the limit of %d MiB", name_, kMaxUnpackedBytes >> 20);
  }

  pugi::xml_document Load(const std::string& part) {
    pugi::xml_document document;
    const auto member = members_.find(part);
    if (member != members_.end()) Spend(member->second.size());
    if (member == members_.end() ||
        !document.load_buffer(member->second.data(), member->second.size()))
      Refuse("%s: the workbook is damaged: its part %s cannot be read", name_, Quote(part));
    return document;
  }

  std::string TextOfCell(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").value();
    std::string text = ChildOf(cell, "v").child_value();
    // A script leaves its formulas for Excel to work out, with no value or with 0.
    const bool unknown = text.empty() ? type != "str" : uncomputed_ && text == "0";
    if (unknown && !ChildOf(cell, "f").empty()) return "#FORMULA!";
    if (type == "s") {
      text = strings_[ParseInteger(text, name_ + ": the number of a string", 0,
                                   std::ssize(strings_) - 1)];
    } else if (type == "inlineStr") {
      text = TextOfString(ChildOf(cell, "is"));
    }
    if (Trim(text).empty()) return "";
    if (ToReal(text) || (type == "e" && text.find_first_of("\n\",") == std::string::npos))
      return text;
    std::ranges::replace_if(
        text, [](char c) { return c == '"' || c == '\n' || c == '\r'; }, ' ');
    // Neither may start a comment among the numbers.
    if (!text.starts_with('#'))
      std::ranges::replace_if(
          text, [](char c) { return c == '#' || c == '%'; }, '?');
    return '"' + text + '"';
  }

  std::vector<Cell> CellsOf(const pugi::xml_document& sheet) {
    std::vector<Cell> cells;
    int row = 0;
    for (const pugi::xml_node line :
         ChildrenOf(ChildOf(sheet.document_element(), "sheetData"), "row")) {
      const int last_row = std::exchange(row, line.attribute("r").as_int(row + 1));
      if (row <= last_row || row > kLastRow)
        Refuse("%s: the workbook is damaged: its rows are out of order", name_);
      int column = 0;
      for (const pugi::xml_node cell : ChildrenOf(line, "c")) {
        int stated = 0;
        for (const char* at = cell.attribute("r").value();
             absl::ascii_isupper(*at) && stated <= kLastColumn; ++at)
          stated = 26 * stated + (*at - 'A' + 1);
        const int last_column = std::exchange(column, stated > 0 ? stated : column + 1);
        if (column <= last_column || column > kLastColumn)
          Refuse("%s:%d: the workbook is damaged: its cells are out of order", name_, row);
        std::string text = TextOfCell(cell);
        Spend(text.size());
        if (!text.empty()) cells.push_back({row, column, std::move(text)});
      }
    }
    return cells;
  }

  std::string CsvOf(const pugi::xml_document& sheet) {
    const std::vector<Cell> cells = CellsOf(sheet);
    if (cells.empty()) return "";
    const int width = std::ranges::max(cells, {}, &Cell::column).column;
    std::string csv;
    int row = 1;
    int column = 1;
    for (size_t i = 0; i < cells.size(); ++i) {
      const size_t before = csv.size();
      csv.append(cells[i].row - std::exchange(row, cells[i].row), '\n');
      csv.append(cells[i].column - std::exchange(column, cells[i].column), ',');
      csv += cells[i].text;
      if (i + 1 == cells.size() || cells[i + 1].row != row)
        csv.append(width - std::exchange(column, 1), ',');
      Spend(csv.size() - before);
    }
    return csv;
  }

  const std::string& name_;
  const ZipMembers& members_;
  std::vector<std::string> strings_;
  bool uncomputed_ = false;
  size_t spent_ = 0;
};

}  // namespace

bool LooksLikeXlsx(const ZipMembers& members) { return members.contains(std::string(kWorkbook)); }

std::vector<Sheet> ParseXlsx(const std::string& name, const ZipMembers& members) {
  return WorkbookReader(name, members).Read();
}

}  // namespace subfloor
