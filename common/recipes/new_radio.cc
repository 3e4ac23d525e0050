// The codes of 3GPP TS 38.212: clauses 5.2.2, 5.3.2, 5.4.2.1 and 7.2.2.
#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

#include "common/code/circulants.h"
#include "common/input_error.h"
#include "common/recipes/standard_table.h"
#include "common/recipes/standards.h"

namespace subfloor {
namespace {

constexpr std::string_view kNr =
#include "embedded/nr.txt.inc"
    ;

constexpr int kLargestLift = 384;
// The checks of the dual-diagonal part. Each later one has a parity bit of its own.
constexpr int kCoreRows = 4;

// A lifting size is a power of two times an odd number up to 15, and that number picks its set.
int SetOfLift(int z) { return (z >> std::countr_zero(static_cast<unsigned>(z))) / 2; }

int LiftFrom(int least) {
  int z = std::max(2, least);
  while (SetOfLift(z) > 7) ++z;
  return z;
}

std::vector<int> Numbers(int first, int end) {
  std::vector<int> numbers(std::max(0, end - first));
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

Code WholeGraph(int graph, int z) {
  const StandardTable::Section rows = StandardTable(kNr).Read(std::to_string(graph));
  CirculantArray array{static_cast<int>(rows.size()), graph == 1 ? 68 : 52, z, {}};
  for (int row = 0; row < array.rows; ++row) {
    for (const StandardTable::Cell& cell : rows[row])
      array.blocks.push_back({row, cell[0], cell[1 + SetOfLift(z)] % z});
  }
  return Expand(array);
}

int InformationBlocks(int graph, int k) {
  if (graph == 1) return 22;
  if (k > 640) return 10;
  if (k > 560) return 9;
  return k > 192 ? 8 : 6;
}

int LiftFor(int graph, int k) {
  const int blocks = InformationBlocks(graph, k);
  return LiftFrom((k + blocks - 1) / blocks);
}

int InformationBits(const Parameters& given) { return given.Integer("k", 12, 22 * kLargestLift); }

int SentBits(const Parameters& given) {
  // Far more repetition than any allocation of the standard has.
  constexpr int kMostSent = 1 << 20;
  return given.Integer("n", InformationBits(given) + 1, kMostSent);
}

// The standard's limits on the size are for the payload, which is k without its CRC of 16 bits, or
// of 24 above 3,824. Its rate is that of the modulation and coding scheme, which counts the CRC.
int BaseGraphOf(const Parameters& given) {
  if (given.Has("bg")) return given.Integer("bg", 1, 2);
  const int k = InformationBits(given);
  const int n = SentBits(given);
  const int payload = k - 16;
  return payload <= 292 || (payload <= 3824 && 100 * k <= 67 * n) || 4 * k <= n ? 2 : 1;
}

std::vector<int> VersionsOf(const Parameters& given) {
  // HARQ gives up long before.
  constexpr size_t kMostTransmissions = 8;
  if (!given.Has("rv")) return {0};
  std::vector<int> versions = given.List("rv", 0, 3);
  if (versions.empty() || versions.size() > kMostTransmissions)
    Refuse("rv: give 1 to %d redundancy versions", kMostTransmissions);
  return versions;
}

// The columns of `filled` that the versions send one after another, by Table 5.4.2.1-2 with the
// whole circular buffer.
std::vector<int> ColumnsSent(const Code& filled, int graph, int z, int n,
                             std::span<const int> versions) {
  constexpr std::array<std::array<int, 4>, 2> kFirstBlocks = {{{0, 17, 33, 56}, {0, 13, 25, 43}}};
  const int k = filled.n() - filled.checks();
  const int first_parity = (graph == 1 ? 22 : 10) * z;
  std::vector<int> columns;
  for (const int version : versions) {
    const int start = (2 + kFirstBlocks[graph - 1][version]) * z;
    int column = start < first_parity ? std::min(start, k) : start - first_parity + k;
    for (int i = 0; i < n; ++i) {
      columns.push_back(column);
      if (++column == filled.n()) column = 2 * z;
    }
  }
  return columns;
}

// An unsent parity bit of weight 1 is left out with its check, which tells the other bits nothing.
// One stays if it fills up a circulant that others follow. Returns each column's new number, or -1.
std::vector<int> Renumbering(const Code& filled, int z, std::span<const int> sent) {
  const int extension = filled.n() - filled.checks() + kCoreRows * z;
  std::vector<bool> has_sent(filled.n() / z);
  int end = extension;
  for (const int column : sent) {
    if (column >= extension) has_sent[(column - extension) / z] = true;
    end = std::max(end, column + 1);
  }
  std::vector<int> numbers(filled.n(), -1);
  for (int column = 0, next = 0; column < end; ++column) {
    if (column < extension || has_sent[(column - extension) / z]) numbers[column] = next++;
  }
  return numbers;
}

// The filler bits are taken out.
Code RateMatched(int graph, int k, int n, std::span<const int> versions) {
  const int z = LiftFor(graph, k);
  if (z > kLargestLift) {
    Refuse(
        "k: base graph 2 holds at most 3840 bits, and the standard would split these %d into "
        "several blocks; give the size of one, or bg=1",
        k);
  }
  const Code whole = WholeGraph(graph, z);
  const Code filled = Shortened(whole, Numbers(k, whole.n() - whole.checks()));
  const std::vector<int> sent = ColumnsSent(filled, graph, z, n, versions);
  const std::vector<int> numbers = Renumbering(filled, z, sent);
  std::vector<Entry> entries;
  for (const Entry& entry : filled.Entries()) {
    if (const int parity = numbers[k + entry.check]; parity >= 0)
      entries.push_back({parity - k, numbers[entry.variable]});
  }
  const int length = std::ranges::max(numbers) + 1;
  Code code(Field(2), length, length - k, std::move(entries));
  std::vector<int> unsent = Numbers(0, length);
  std::vector<int> repeated;
  for (const int column : sent) {
    if (std::exchange(unsent[numbers[column]], -1) < 0) repeated.push_back(numbers[column]);
  }
  std::erase(unsent, -1);
  code.Puncture(unsent);
  code.Repeat(repeated);
  std::vector<int> starts;
  for (size_t first = 0; first < sent.size(); first += n) starts.push_back(numbers[sent[first]]);
  // That alone is how any code is sent.
  if (versions.size() > 1 || versions[0] != 0) code.StartAt(starts);
  return code;
}

}  // namespace

Code NrCode(const Parameters& given) {
  if (!given.Has("k") && !given.Has("n") && (given.Has("bg") || given.Has("z"))) {
    if (given.Has("rv")) Refuse("rv: it goes with k and n");
    const int z = given.Integer("z", 2, kLargestLift);
    if (LiftFrom(z) != z) Refuse("z: %d is no lifting size; the next is %d", z, LiftFrom(z));
    Code code = WholeGraph(given.Integer("bg", 1, 2), z);
    code.Puncture(Numbers(0, 2 * z));
    return code;
  }
  if (given.Has("z")) Refuse("z follows from k; give k and n, or bg and z");
  return RateMatched(BaseGraphOf(given), InformationBits(given), SentBits(given),
                     VersionsOf(given));
}

std::string DescribeNr(const Parameters& given) {
  if (!given.Has("k")) return "";
  const int graph = BaseGraphOf(given);
  return absl::StrFormat("base graph %d, Z = %d", graph, LiftFor(graph, InformationBits(given)));
}

}  // namespace subfloor
