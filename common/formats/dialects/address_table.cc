#include "common/formats/dialects/address_table.h"

#include <algorithm>

#include "common/code/accumulator.h"
#include "common/formats/dialects/remarks.h"

namespace subfloor {
namespace {

struct AddressSizes {
  int n = 0;
  int k = 0;
  int first_row = 0;
};

AddressSizes SizesOfAddresses(const NumberTable& table) {
  if (table.width(0) == 2 && table[0][1] == int64_t{kAddressGroup} * (table.rows() - 1) &&
      table[0][0] > table[0][1] && table[0][0] % kAddressGroup == 0)
    return {table[0][0], table[0][1], 1};
  const std::string& remarks = table.around().remarks;
  return {StatedNumber(remarks, {"n", "nldpc", "n_ldpc"}),
          StatedNumber(remarks, {"k", "kldpc", "k_ldpc"})};
}

}  // namespace

bool LooksLikeAddressTable(const NumberTable& table, const ReadOptions& options) {
  if (options.n != 0 || options.k != 0) return true;
  const AddressSizes stated = SizesOfAddresses(table);
  // Shifts for circulants of 360 can have as many rows, but they fill a rectangle of n / 360.
  return stated.n > stated.k && options.circulant == 0 &&
         stated.k == int64_t{kAddressGroup} * (table.rows() - stated.first_row) &&
         !table.HasWidth(stated.first_row, table.rows(), stated.n / kAddressGroup);
}

RawMatrix ParseAddressTable(const NumberTable& table, const ReadOptions& options) {
  const AddressSizes stated = SizesOfAddresses(table);
  const int n = options.n != 0 ? options.n : stated.n;
  if (n == 0) Refuse("%s: an address table does not show the length; add --n", table.name());
  const int64_t k = int64_t{kAddressGroup} * (table.rows() - stated.first_row);
  if (const int given = options.k != 0 ? options.k : stated.k; given != 0 && given != k) {
    Refuse(
        "%s: an address table has a line for each %d information bits, which makes k = %d, not %d",
        table.name(), kAddressGroup, k, given);
  }
  if (n <= k || n > kMaxVariables || n % kAddressGroup != 0) {
    Refuse("%s: n is %d; it must be a multiple of %d, above k = %d and at most %d", table.name(), n,
           kAddressGroup, k, kMaxVariables);
  }
  if (table.numbers().size() > kMaxEdges / kAddressGroup)
    Refuse("%s: the code would have more than the limit of %d edges", table.name(), kMaxEdges);
  const auto checks = static_cast<int>(n - k);
  std::vector<std::vector<int>> addresses;
  for (int row = stated.first_row; row < table.rows(); ++row) {
    addresses.emplace_back();
    for (const int address : table[row])
      addresses.back().push_back(table.InRange(row, "an address", address, 0, checks - 1));
  }
  return {.dialect = absl::StrFormat("DVB-S2 address table for n = %d and k = %d", n, k),
          .n = n,
          .checks = checks,
          .entries = AccumulatorEntries(addresses, checks)};
}

}  // namespace subfloor
