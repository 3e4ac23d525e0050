#include "common/recipes/standards.h"

#include <algorithm>
#include <numeric>

#include "common/code/accumulator.h"
#include "common/code/circulants.h"
#include "common/input_error.h"
#include "common/recipes/standard_table.h"

namespace subfloor {
namespace {

constexpr std::string_view kWifi =
#include "embedded/wifi.txt.inc"
    ;
constexpr std::string_view kWimax =
#include "embedded/wimax.txt.inc"
    ;
constexpr std::string_view kDvbs2 =
#include "embedded/dvbs2.txt.inc"
    ;
constexpr std::string_view kEthernet =
#include "embedded/ethernet.txt.inc"
    ;
constexpr std::string_view kCcsds =
#include "embedded/ccsds.txt.inc"
    ;

// The base matrices of both wireless standards are this wide.
constexpr int kWirelessColumns = 24;

// A cell is a column and the shifts that its block is the sum of.
CirculantArray ArrayFrom(const StandardTable::Section& rows, int z) {
  CirculantArray array{.rows = static_cast<int>(rows.size()), .z = z};
  for (int row = 0; row < array.rows; ++row) {
    for (const StandardTable::Cell& cell : rows[row]) {
      array.columns = std::max(array.columns, cell[0] + 1);
      for (size_t i = 1; i < cell.size(); ++i) array.blocks.push_back({row, cell[0], cell[i]});
    }
  }
  return array;
}

std::vector<std::vector<int>> PlainRows(const StandardTable::Section& rows) {
  std::vector<std::vector<int>> plain(rows.size());
  for (size_t row = 0; row < rows.size(); ++row) {
    for (const StandardTable::Cell& cell : rows[row]) plain[row].push_back(cell[0]);
  }
  return plain;
}

}  // namespace

Code WifiCode(const Parameters& given) {
  const StandardTable table(kWifi);
  const std::string n = given.Choice("n", {"648", "1296", "1944"});
  const std::string rate = given.Choice("rate", table.NamesAfter(n + " "));
  return Expand(ArrayFrom(table.Read(n + " " + rate), std::stoi(n) / kWirelessColumns));
}

Code WimaxCode(const Parameters& given) {
  constexpr int kLargestZ = 96;
  const StandardTable table(kWimax);
  const int n = given.Integer("n", 576, kLargestZ * kWirelessColumns);
  if (n % 96 != 0) Refuse("n: the lengths are multiples of 96, and %d is none", n);
  const std::string rate = given.Choice("rate", table.NamesAfter(""));
  CirculantArray array = ArrayFrom(table.Read(rate), n / kWirelessColumns);
  for (CirculantArray::Block& block : array.blocks)
    block.shift = rate == "2/3a" ? block.shift % array.z : block.shift * array.z / kLargestZ;
  return Expand(array);
}

Code Dvbs2Code(const Parameters& given) {
  const StandardTable table(kDvbs2);
  const std::string n = given.Choice("n", {"64800", "16200"});
  const std::string rate = given.Choice("rate", table.NamesAfter(n + " "));
  const std::vector<std::vector<int>> addresses = PlainRows(table.Read(n + " " + rate));
  const int checks = std::stoi(n) - kAddressGroup * static_cast<int>(addresses.size());
  return {Field(2), std::stoi(n), checks, AccumulatorEntries(addresses, checks)};
}

Code EthernetCode(const Parameters& /*given*/) {
  std::vector<Entry> entries;
  int checks = 0;
  for (const std::vector<int>& row : PlainRows(StandardTable(kEthernet).Read("2048"))) {
    for (const int column : row) entries.push_back({checks, column});
    ++checks;
  }
  return {Field(2), 2048, checks, std::move(entries)};
}

Code TelecommandCode(const Parameters& given) {
  const StandardTable table(kCcsds);
  const std::string n = given.Choice("n", table.NamesAfter("tc "));
  return Expand(ArrayFrom(table.Read("tc " + n), std::stoi(n) / 8));
}

Code C2Code(const Parameters& /*given*/) {
  return Expand(ArrayFrom(StandardTable(kCcsds).Read("c2"), 511));
}

// A permutation moves each quarter of a block to some quarter, and shifts it there. So the code is
// made of circulants of a quarter's size.
Code Ar4jaCode(const Parameters& given) {
  const StandardTable table(kCcsds);
  const int k = std::stoi(given.Choice("k", {"1024", "4096", "16384"}));
  const std::string rate = given.Choice("rate", {"1/2", "2/3", "4/5"});
  const int information_blocks = 2 * (rate[0] - '0');
  const int size = k / information_blocks;
  const std::vector<int> theta = PlainRows(table.Read("theta"))[0];
  const std::vector<std::vector<int>> phi = PlainRows(table.Read("phi " + std::to_string(size)));
  const CirculantArray whole = ArrayFrom(table.Read("ar4ja"), size);
  const int dropped = whole.columns - whole.rows - information_blocks;
  CirculantArray array{4 * whole.rows, 4 * (whole.columns - dropped), size / 4, {}};
  for (const auto& [row, column, permutation] : whole.blocks) {
    for (int quarter = 0; quarter < 4 && column >= dropped; ++quarter) {
      const int to = permutation == 0 ? quarter : (theta[permutation - 1] + quarter) % 4;
      array.blocks.push_back({4 * row + quarter, 4 * (column - dropped) + to,
                              permutation == 0 ? 0 : phi[quarter][permutation - 1]});
    }
  }
  Code code = Expand(array);
  std::vector<int> last(size);
  std::iota(last.begin(), last.end(), code.n() - size);
  code.Puncture(last);
  return code;
}

}  // namespace subfloor
