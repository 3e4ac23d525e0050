// The codes of 3GPP TS 38.212: clauses 5.2.2, 5.3.2, 5.4.2.1 and 7.2.2.
#include <algorithm>
#include <bit>
#include <numeric>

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

// The filler bits are taken out, and so is each unsent parity bit of weight 1 with its check, since
// that check tells the other bits nothing.
Code RateMatched(int graph, int k, int n) {
  const int z = LiftFor(graph, k);
  if (z > kLargestLift) {
    Refuse(
        "k: base graph 2 holds at most 3840 bits, and the standard would split these %d into "
        "several blocks; give the size of one, or bg=1",
        k);
  }
  const Code whole = WholeGraph(graph, z);
  const Code filled = Shortened(whole, Numbers(k, whole.n() - whole.checks()));
  const int checks = std::clamp(2 * z + n - k, kCoreRows * z, filled.checks());
  std::vector<Entry> entries = filled.Entries();
  entries.resize(filled.first_edge(checks));
  Code code(Field(2), k + checks, checks, std::move(entries));
  code.Puncture(Numbers(0, 2 * z));
  code.Puncture(Numbers(2 * z + n, code.n()));
  while (code.sent() < n) code.Repeat(Numbers(2 * z, std::min(code.n(), 2 * z + n - code.sent())));
  return code;
}

}  // namespace

Code NrCode(const Parameters& given) {
  if (!given.Has("k") && !given.Has("n") && (given.Has("bg") || given.Has("z"))) {
    const int z = given.Integer("z", 2, kLargestLift);
    if (LiftFrom(z) != z) Refuse("z: %d is no lifting size; the next is %d", z, LiftFrom(z));
    Code code = WholeGraph(given.Integer("bg", 1, 2), z);
    code.Puncture(Numbers(0, 2 * z));
    return code;
  }
  if (given.Has("z")) Refuse("z follows from k; give k and n, or bg and z");
  return RateMatched(BaseGraphOf(given), InformationBits(given), SentBits(given));
}

std::string DescribeNr(const Parameters& given) {
  if (!given.Has("k")) return "";
  const int graph = BaseGraphOf(given);
  return absl::StrFormat("base graph %d, Z = %d", graph, LiftFor(graph, InformationBits(given)));
}

}  // namespace subfloor
