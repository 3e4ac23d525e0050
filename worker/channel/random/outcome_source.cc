#include "worker/channel/random/outcome_source.h"

#include <bit>
#include <cstring>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/channel/random/outcome_source.cc"
#include "hwy/foreach_target.h"
#include "worker/simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

using ByteTag = hn::ScalableTag<uint8_t>;
using Bytes = hn::Vec<ByteTag>;
constexpr size_t kByteLanes = hn::MaxLanes(ByteTag());
constexpr size_t kGroup = OutcomeSource::kGroup;

// Looks bytes up in a table of kSize. A shuffle reads 16 of them, and gives 0 for a negative index.
// So each 16 are kept as their difference from those before, and the shuffles add up.
template <int kSize>
class ByteTable {
 public:
#if HWY_TARGET == HWY_SCALAR
  explicit ByteTable(const uint8_t* table) : table_(table) {}
  Bytes operator[](Bytes index) const { return hn::Set(ByteTag(), table_[hn::GetLane(index)]); }

 private:
  const uint8_t* table_;
#else
  HWY_INLINE explicit ByteTable(const uint8_t* table) {
    for (size_t i = 0; i < kSize / 16; ++i) {
      rows_[i] = hn::LoadDup128(ByteTag(), table + 16 * i);
      if (i % kRowsInHalf > 0) rows_[i] ^= hn::LoadDup128(ByteTag(), table + 16 * (i - 1));
    }
  }

  HWY_INLINE Bytes operator[](Bytes index) const {
    const ByteTag d;
    if constexpr (kSize <= 128) {
      return InHalf(0, index);
    } else {
      const Bytes low = index & hn::Set(d, 127);
      return hn::IfThenElse(low == index, InHalf(0, low), InHalf(kRowsInHalf, low));
    }
  }

 private:
  // Only indices below 128 are positive.
  static constexpr size_t kRowsInHalf = std::min(kSize, 128) / 16;

  HWY_INLINE Bytes InHalf(size_t first, Bytes index) const {
    const ByteTag d;
    Bytes sum = hn::Zero(d);
    HWY_UNROLL(8)
    for (size_t i = 0; i < kRowsInHalf; ++i, index -= hn::Set(d, 16)) {
      // x86 ignores the bits between the sign and the lowest four.
      const bool ignored = HWY_ARCH_X86 && HWY_TARGET != HWY_EMU128;
      sum ^= hn::TableLookupBytesOr0(rows_[first + i], ignored ? index : index & hn::Set(d, 0x8F));
    }
    return sum;
  }

  Bytes rows_[kSize / 16];
#endif
};

template <int kSize>
void DrawSized(const uint8_t* HWY_RESTRICT thresholds, const uint8_t* HWY_RESTRICT aliases,
               const uint8_t* random, size_t count, uint8_t* outcomes, uint64_t* undecided) {
  const ByteTag d;
  const ByteTable<kSize> threshold_of(thresholds);
  const ByteTable<kSize> alias_of(aliases);
  for (size_t group = 0; group < count; group += kGroup) {
    uint64_t ties = 0;
    for (size_t i = 0; i < kGroup; i += kByteLanes) {
      const Bytes slot = hn::Load(d, random + 2 * group + i) & hn::Set(d, kSize - 1);
      const Bytes fraction = hn::Load(d, random + 2 * group + kGroup + i);
      const Bytes threshold = threshold_of[slot];
      const auto reached = hn::Max(fraction, threshold) == fraction;
      hn::StoreU(hn::IfThenElse(reached, alias_of[slot], slot), d, outcomes + group + i);
      ties |= BitsOfMask(d, fraction == threshold) << i;
    }
    undecided[group / kGroup] = ties;
  }
}

template <int kSize>
void LookUpSized(const uint8_t* HWY_RESTRICT table, const uint8_t* indices, size_t count,
                 uint8_t* out) {
  const ByteTag d;
  const ByteTable<kSize> value_of(table);
  for (size_t i = 0; i < count; i += kByteLanes)
    hn::StoreU(value_of[hn::LoadU(d, indices + i)], d, out + i);
}

void DrawBytes(size_t size, const uint8_t* thresholds, const uint8_t* aliases,
               const uint8_t* random, size_t count, uint8_t* outcomes, uint64_t* undecided) {
  static constexpr std::array kBySize = {DrawSized<16>, DrawSized<32>, DrawSized<64>,
                                         DrawSized<128>, DrawSized<256>};
  kBySize[std::countr_zero(size / 16)](thresholds, aliases, random, count, outcomes, undecided);
}

void LookUpAll(size_t size, const uint8_t* table, const uint8_t* indices, size_t count,
               uint8_t* out) {
  static constexpr std::array kBySize = {LookUpSized<16>, LookUpSized<32>, LookUpSized<64>,
                                         LookUpSized<128>, LookUpSized<256>};
  kBySize[std::countr_zero(size / 16)](table, indices, count, out);
}

void AddToAll(uint8_t first, const uint8_t* indices, size_t count, uint8_t* out) {
  const ByteTag d;
  for (size_t i = 0; i < count; i += kByteLanes)
    hn::StoreU(hn::LoadU(d, indices + i) + hn::Set(d, first), d, out + i);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(DrawBytes);
HWY_EXPORT(LookUpAll);
HWY_EXPORT(AddToAll);

OutcomeSource::OutcomeSource(const CounterRandom& random, std::span<const double> probabilities)
    : random_(random),
      table_(probabilities),
      alias_bytes_(table_.alias.begin(), table_.alias.end()),
      native_(alias_bytes_.size() <= NativeBytes::kLargestTable ? FindNativeBytes()
                                                                : NativeBytes()) {}

int OutcomeSource::Decide(uint64_t frame, uint32_t position, int slot, int fraction) const {
  const bool own = fraction != table_.threshold_high[slot]
                       ? fraction < table_.threshold_high[slot]
                       : table_.threshold_low[slot] != 0 &&
                             random_.Block(frame, Stream::kNoiseDetail, position)[0] <
                                 table_.threshold_low[slot];
  return own ? slot : table_.alias[slot];
}

void OutcomeSource::Draw(uint64_t frame, std::span<uint8_t> outcomes) {
  bytes_.resize(2 * outcomes.size());
  undecided_.resize(outcomes.size() / kGroup);
  random_.Fill(frame, Stream::kNoise, bytes_);
  (native_.draw != nullptr ? native_.draw : HWY_DYNAMIC_DISPATCH(DrawBytes))(
      table_.slots(), table_.threshold_high.data(), alias_bytes_.data(), bytes_.data(),
      outcomes.size(), outcomes.data(), undecided_.data());
  SettleTies(frame, outcomes.data());
}

// Where the ties lie cannot be predicted, so they are listed and settled without a branch on that.
void OutcomeSource::SettleTies(uint64_t frame, uint8_t* outcomes) {
  ties_.resize(undecided_.size() * kGroup);
  open_groups_.resize(ties_.size() + 1);
  uint64_t* undecided = undecided_.data();
  uint32_t* open = open_groups_.data();
  uint32_t* ties = ties_.data();
  size_t count = 0;
  for (uint32_t group = 0, groups = undecided_.size(); group < groups; ++group) {
    open[count] = group;
    count += undecided[group] != 0 ? 1 : 0;
  }
  for (size_t i = 0; i < count; ++i) {
    uint64_t& bits = undecided[open[i]];
    ties[i] = open[i] * kGroup + std::countr_zero(bits);
    bits &= bits - 1;
    open[count] = open[i];
    count += bits != 0 ? 1 : 0;
  }

  if (details_.size() < count) details_.resize(count);
  random_.Blocks(frame, Stream::kNoiseDetail, {ties, count}, details_.data());
  const int last = table_.slots() - 1;
  for (size_t i = 0; i < count; ++i) {
    const int slot = bytes_[ties[i] + ties[i] / kGroup * kGroup] & last;
    const std::array<uint8_t, 2> choices = {alias_bytes_[slot], static_cast<uint8_t>(slot)};
    outcomes[ties[i]] = choices[details_[i][0] < table_.threshold_low[slot] ? 1 : 0];
  }
}

void OutcomeSource::Draw(uint64_t frame, std::span<uint16_t> outcomes) {
  bytes_.resize(4 * outcomes.size());
  random_.Fill(frame, Stream::kNoise, bytes_);
  for (size_t i = 0; i < outcomes.size(); ++i) {
    const int slot = (bytes_[4 * i] | bytes_[4 * i + 1] << 8) & (table_.slots() - 1);
    outcomes[i] = Decide(frame, i, slot, bytes_[4 * i + 2]);
  }
}

void OutcomeSource::LookUp(const uint8_t* table, std::span<const uint8_t> outcomes,
                           uint8_t* out) const {
  (native_.look_up != nullptr ? native_.look_up : HWY_DYNAMIC_DISPATCH(LookUpAll))(
      table_.slots(), table, outcomes.data(), outcomes.size(), out);
}

void OutcomeSource::CountFrom(uint8_t first, std::span<const uint8_t> outcomes, uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(AddToAll)(first, outcomes.data(), outcomes.size(), out);
}

}  // namespace subfloor
#endif
