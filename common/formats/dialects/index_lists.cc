#include "common/formats/dialects/index_lists.h"

#include <algorithm>
#include <utility>

namespace subfloor {
namespace {

std::span<const int> Unpadded(std::span<const int> list) {
  while (!list.empty() && list.back() == 0) list = list.first(list.size() - 1);
  return list;
}

// Without a header, an index that no list has means that the table is something else.
bool UsesEveryIndex(const NumberTable& table) {
  const auto [least, most] = std::ranges::minmax(table.numbers());
  if (least < 0 || least > 1 || most > kMaxVariables) return false;
  std::vector<int> last_row(most + 1, -1);
  for (int row = 0; row < table.rows(); ++row) {
    for (const int index : table[row]) {
      if (std::exchange(last_row[index], row) == row && index != 0) return false;
    }
  }
  return std::count(last_row.begin() + 1, last_row.end(), -1) == 0;
}

// "n m" and one or two largest weights on the first line, which may be padded like the others.
bool StartsWithSizesAndWeight(const NumberTable& table) {
  const std::span<const int> top = Unpadded(table[0]);
  if (top.size() < 3 || top.size() > 4 || table.rows() < 3 || std::ranges::min(top) < 1)
    return false;
  const auto [smaller, larger] = std::minmax(top[0], top[1]);
  const auto [least, most] = std::ranges::minmax(table.numbers().subspan(table.width(0)));
  int longest = 0;
  bool rising = true;
  for (int row = 1; row < table.rows(); ++row) {
    longest = std::max(longest, table.width(row));
    rising = rising && (row + 1 == table.rows() || std::ranges::is_sorted(Unpadded(table[row])));
  }
  // A file that is cut short still has a first line unlike the others.
  const bool stands_out = table.rows() - 1 == smaller || table.rows() - 1 == larger ||
                          (rising && !std::ranges::is_sorted(top));
  // Lists have room for two entries in each column, which a few rows of shifts do not.
  const bool roomy = int64_t{std::max(table.rows() - 1, smaller)} * longest >= 2 * int64_t{larger};
  return stands_out && roomy && least >= 0 && most <= larger && most >= longest &&
         2 * longest <= larger && std::ranges::count(top.subspan(2), longest) > 0;
}

}  // namespace

bool CountsFromZero(const NumberTable& table, int first, int stated) {
  bool zero = false;
  bool only_padding = true;
  for (int row = first; row < table.rows(); ++row) {
    const std::span<const int> list = table[row];
    if (stated > 0 && std::ranges::count(list, stated) > 0) return false;
    const auto at = std::ranges::find(list, 0);
    if (at == list.end()) continue;
    zero = true;
    only_padding = only_padding && std::is_sorted(list.begin(), at) &&
                   std::count(at, list.end(), 0) == list.end() - at;
  }
  return zero && !only_padding;
}

int CountHeaderLines(const NumberTable& table) {
  const std::span<const int> all = table.numbers();
  if (table.around().bare) return 0;
  if (table.HasWidth(0, 3, 1) && table.width(3) > 1) return 3;
  if (StartsWithSizesAndWeight(table)) return 1;
  if (table.width(0) != 2 || table.rows() < 2) return 0;
  // Sizes bound both the indices and the number of lists.
  const int larger = std::max(all[0], all[1]);
  const int largest_index = std::ranges::max(all.subspan(2));
  if (largest_index > larger || table.rows() - 2 > larger) return 0;
  int longest = 0;
  for (int row = 2; row < table.rows(); ++row) longest = std::max(longest, table.width(row));
  const bool whole_as_rows =
      table.rows() - 1 == std::min(all[0], all[1]) && largest_index >= table.rows();
  return table.width(1) == 2 && table[1][0] == longest && !whole_as_rows ? 2 : 1;
}

bool CouldBeShifts(const NumberTable& table) {
  // A table of shifts with this many rows would hardly avoid a repeated shift in each.
  constexpr int kManyLists = 8;
  if (!table.HasWidth(0, table.rows(), table.width(0))) return false;
  if (table.rows() >= kManyLists && table.width(0) <= std::ranges::max(table.numbers()) / 4)
    return false;
  for (int row = 0; row < table.rows(); ++row) {
    const std::span<const int> list = Unpadded(table[row]);
    if (list.empty() || !std::ranges::is_sorted(list)) return true;
  }
  return false;
}

std::optional<Listing> ListingOf(const NumberTable& table) {
  const int header = CountHeaderLines(table);
  const int lists = table.rows() - header;
  const std::span<const int> all = table.numbers();
  if (header == 0) {
    if (!UsesEveryIndex(table)) return std::nullopt;
    const int indices = std::ranges::max(all) + (CountsFromZero(table, 0, 0) ? 1 : 0);
    if (lists == indices) return std::nullopt;
    return lists < indices ? Listing::kRows : Listing::kColumns;
  }
  if (header == 2)
    return lists == all[0] ? std::optional(all[0] < all[1] ? Listing::kRows : Listing::kColumns)
                           : std::nullopt;
  if (lists == std::min(all[0], all[1])) return Listing::kRows;
  return lists == std::max(all[0], all[1]) ? std::optional(Listing::kColumns) : std::nullopt;
}

RawMatrix ParseIndexLists(const NumberTable& table, Listing listing) {
  const bool rows = listing == Listing::kRows;
  const int header = CountHeaderLines(table);
  int stated = 0;
  if (header > 0) {
    const int first = table.InRange(0, "the first size", table.numbers()[0], 1, kMaxVariables);
    const int second = table.InRange(0, "the second size", table.numbers()[1], 1, kMaxVariables);
    const int found = table.rows() - header;
    int lists = rows ? std::min(first, second) : std::max(first, second);
    if (found == first || found == second) lists = found;
    if (header == 2) lists = first;
    table.RequireRows(header + lists, rows ? "row lists" : "column lists");
    stated = first + second - lists;
  }
  const int lists =
      table.InRange(table.rows(), "the number of lists", table.rows() - header, 1, kMaxVariables);
  const int base = CountsFromZero(table, header, stated) ? 0 : 1;

  RawMatrix raw{.dialect = absl::StrFormat("%s lists %s a header, counted from %d",
                                           rows ? "row" : "column", header > 0 ? "with" : "without",
                                           base)};
  int indices = stated;
  for (int own = 0; own < lists; ++own) {
    for (const int index : table[header + own]) {
      if (index == 0 && base == 1) continue;
      const int other = table.InRange(header + own, "an index", index, base,
                                      (stated > 0 ? stated : kMaxVariables) + base - 1) -
                        base;
      indices = std::max(indices, other + 1);
      raw.entries.push_back(rows ? Entry{own, other} : Entry{other, own});
    }
  }
  raw.n = rows ? indices : lists;
  raw.checks = rows ? lists : indices;
  return raw;
}

}  // namespace subfloor
