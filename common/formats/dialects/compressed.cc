#include "common/formats/dialects/compressed.h"

#include <algorithm>

#include "common/formats/dialects/remarks.h"
#include "common/input_error.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

using NamedList = std::pair<const std::string, std::vector<int>>;

bool Mentions(const NamedList& list, std::initializer_list<const char*> parts) {
  const std::string name = Lowercase(list.first);
  return std::ranges::any_of(
      parts, [&](const char* part) { return name.find(part) != std::string::npos; });
}

bool AreStarts(const NamedList& list) {
  const std::vector<int>& starts = list.second;
  return Mentions(list, {"ptr", "pointer", "start", "offset"}) && starts.size() > 2 &&
         (starts[0] == 0 || starts[0] == 1) && std::ranges::is_sorted(starts);
}

RawMatrix EntriesOfLists(const std::string& name, const NamedList& starts, const NamedList& indices,
                         const NamedList* labels) {
  const int base = starts.second[0];
  const auto [least, most] = std::ranges::minmax(indices.second);
  const auto lists = static_cast<int>(starts.second.size()) - 1;
  if (least < base || std::max(most, lists) > kMaxVariables)
    Refuse("%s: the indices must be %d to %d", name, base, kMaxVariables);
  const int others = most - base + 1;
  bool by_row = lists <= others;
  if (Mentions(starts, {"col", "var", "bit"})) by_row = false;
  if (Mentions(starts, {"row", "check"})) by_row = true;
  RawMatrix raw{.dialect = absl::StrFormat("compressed %s, counted from %d",
                                           by_row ? "rows" : "columns", base),
                .n = by_row ? others : lists,
                .checks = by_row ? lists : others,
                .q = labels != nullptr ? 0 : 2};
  for (int own = 0; own < lists; ++own) {
    for (int i = starts.second[own] - base; i < starts.second[own + 1] - base; ++i) {
      const int other = indices.second[i] - base;
      const int label = labels != nullptr ? labels->second[i] : 1;
      if (label < 0 || label > 255)
        Refuse("%s: the matrix holds %d, which is no label", name, label);
      raw.entries.push_back(
          {by_row ? own : other, by_row ? other : own, static_cast<Symbol>(label)});
    }
  }
  return raw;
}

}  // namespace

std::optional<RawMatrix> ParseCompressed(const std::string& name,
                                         const std::map<std::string, std::vector<int>>& lists,
                                         std::string_view remarks, const ReadOptions& options) {
  if (!options.format.empty() || !options.variable.empty() ||
      std::ranges::count_if(lists, AreStarts) != 1)
    return std::nullopt;
  const NamedList& starts = *std::ranges::find_if(lists, AreStarts);
  std::vector<const NamedList*> indices;
  const NamedList* labels = nullptr;
  for (const NamedList& list : lists) {
    if (&list == &starts || std::ssize(list.second) != starts.second.back() - starts.second[0])
      continue;
    if (Mentions(list, {"data", "val", "label"}) && !Mentions(list, {"row", "col"})) {
      labels = &list;
    } else {
      indices.push_back(&list);
    }
  }
  if (indices.size() != 1 || indices[0]->second.empty()) return std::nullopt;
  if (options.headings || options.n != 0 || options.k != 0)
    Refuse("%s: holds a sparse matrix, so --headings, --n and --k do not apply", name);
  RawMatrix raw = EntriesOfLists(name, starts, *indices[0], labels);
  // The last columns may be empty.
  raw.n =
      std::max(raw.n, StatedNumber(remarks, {"n_columns", "n_cols", "ncols", "columns", "cols"}));
  return raw;
}

}  // namespace subfloor
