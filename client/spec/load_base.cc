#include "client/spec/load_base.h"

#include <algorithm>
#include <climits>
#include <iostream>

#include "absl/strings/str_join.h"
#include "common/code/base_matrix.h"
#include "common/code/circulants.h"
#include "common/formats/code_file.h"
#include "common/formats/dialects/grid.h"
#include "common/formats/table/literals.h"
#include "common/formats/table/table_text.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "common/wire/messages/nested.h"

namespace subfloor {
namespace {

// A table of counts, or of shifts if it has a -1 or a number that no count could be.
std::optional<BaseMatrix> BaseOfTable(const std::string& path, std::string_view bytes) {
  if (bytes.find('\0') != std::string_view::npos && !bytes.starts_with("\xFF\xFE"))
    return std::nullopt;
  const std::string text = DecodeText(bytes);
  const std::vector<Literal> literals = FindLiterals(text).tables;
  const std::optional<NumberTable> table = RectangleOf(WithoutHeadings(
      literals.size() == 1 ? TableOfLiteral(path, literals[0], /*lines_are_rows=*/false)
                           : TableOfText(path, text),
      {}));
  if (!table || !table->around().sections.empty()) return std::nullopt;
  const auto [least, most] = std::ranges::minmax(table->Flat().numbers());
  const bool shifts = least < 0 || most > kMaxParallelEdges ||
                      std::ranges::any_of(table->numbers(), [&](const int& cell) {
                        return table->Terms(cell).size() > 1;
                      });
  std::cerr << Printable(path) << ": read as "
            << (shifts ? "shifts, of which only the places count" : "numbers of edges") << '\n';
  BaseMatrix base(table->rows());
  for (int row = 0; row < table->rows(); ++row) {
    for (const int& cell : (*table)[row]) {
      int edges = 0;
      for (const int term : table->Terms(cell))
        edges += shifts ? (table->InRange(row, "a shift", term, -1, INT_MAX) >= 0 ? 1 : 0) : term;
      base[row].push_back(edges);
    }
  }
  return base;
}

BaseMatrix BaseOfCode(const std::string& path, const Code& code) {
  const CirculantArray array = ArrayOf(code, FindCirculant(code));
  std::cerr << absl::StrFormat("%s: read as a code, whose base has %d x %d circulants of %d\n",
                               Printable(path), array.rows, array.columns, array.z);
  if (std::max(array.rows, array.columns) > kMaxBaseSize)
    Refuse("%s: a base has at most %d rows and columns", path, kMaxBaseSize);
  BaseMatrix base(array.rows, std::vector<int>(array.columns));
  for (const CirculantArray::Block& block : array.blocks) ++base[block.row][block.column];
  return base;
}

}  // namespace

void LoadBases(v1::JobSpec& spec) {
  for (v1::DesignSpec* design : FindAll<v1::DesignSpec>(spec)) {
    const std::string path = design->base_file();
    if (path.empty()) continue;
    if (!design->base().empty()) Refuse("base: give either the rows or a file");
    const std::string bytes = ReadFile(path, kMaxCodeFileBytes);
    std::optional<BaseMatrix> base = BaseOfTable(path, bytes);
    if (!base) base = BaseOfCode(path, ParseCodeFile(path, bytes, {}).code);
    for (const std::vector<int>& row : *base) design->add_base(absl::StrJoin(row, "/"));
    design->clear_base_file();
  }
}

}  // namespace subfloor
