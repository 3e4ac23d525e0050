// What the decoders that run along the circulants share. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_CIRCULANT_DECODER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_CIRCULANT_DECODER_INL_H_
#undef SUBFLOOR_WORKER_DECODER_CIRCULANT_DECODER_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_CIRCULANT_DECODER_INL_H_
#endif

#include <algorithm>
#include <bit>
#include <cstring>
#include <stdexcept>

#include "worker/decoder/binary/circulant_layout.h"
#include "worker/decoder/lane_decoder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// Decodes one frame at a time, with each vector along a circulant. The frame stays in the cache,
// nothing is transposed, and no lane waits. It serves neither a window nor extrinsics.
//
// Totals has the type Total, its lanes kLanes, and Wrong(totals), the mask of the wrong ones. That
// mask has the total at PlaceOf(lane) in each lane. Each of its kParts has a plane of rings.
template <class Totals>
class CirculantDecoder : public LaneDecoder {
 public:
  int lanes() const final { return 1; }
  std::byte* input(int /*lane*/) final { return input_.data(); }

  WrongWord WordOf(int /*lane*/) const final {
    WrongWord word;
    for (int column = 0; column < layout_.array().columns; ++column) {
      for (int first = 0; first < z(); first += kLanes) {
        LaneSet places = 0;
        for (LaneSet rest = form_.Wrong(Ring(column) + first); rest != 0; rest &= rest - 1)
          places |= LaneSet{1} << Totals::PlaceOf(std::countr_zero(rest));
        for (; places != 0 && first + std::countr_zero(places) < z(); places &= places - 1)
          word.push_back({column * z() + first + std::countr_zero(places), 1});
      }
    }
    return word;
  }

  void Extrinsics(int /*lane*/, Range /*variables*/, float* /*weights*/) const final { Unserved(); }
  void Begin(const Stretch& /*first*/) final { Unserved(); }
  void Hold(LaneSet /*lanes*/) final { Unserved(); }
  void Slide(const Stretch& /*next*/) final { Unserved(); }

 protected:
  using Total = typename Totals::Total;
  static constexpr int kLanes = Totals::kLanes;

  CirculantDecoder(const LanePlan& plan, CirculantLayout layout, Totals form = {})
      : layout_(std::move(layout)),
        form_(form),
        released_(plan.margins ? plan.stretches.front().released : Range()),
        input_(InputFormat(plan.code, plan.settings).bytes() + kMaxVectorBytes),
        totals_(Totals::kParts * layout_.plane()) {}

  const CirculantLayout& layout() const { return layout_; }
  int z() const { return layout_.z(); }
  const Totals& form() const { return form_; }
  bool wants_margins() const { return released_.size() > 0; }
  Total* Ring(int column) { return totals_.data() + column * layout_.ring(); }
  const Total* Ring(int column) const { return totals_.data() + column * layout_.ring(); }

  // Copies a ring's first vector to its end.
  template <typename T>
  static HWY_INLINE void Close(T* ring, int z) {
    std::memcpy(ring + z, ring, kLanes * sizeof(T));
  }

  // The search for an unsatisfied check starts where the last one ended, since a trap stays put.
  HWY_NOINLINE Verdict Judge() {
    if (!AnyWrong()) return {};
    const Total* totals = totals_.data();
    for (int left = layout_.groups(); left > 0; --left) {
      LaneSet parity = 0;
      for (const uint32_t place : layout_.places(row_, group_))
        parity ^= form_.Wrong(totals + place);
      if (parity != 0) return {1, 1};
      if (++group_ < layout_.groups_in_row()) continue;
      group_ = 0;
      if (++row_ == layout_.array().rows) row_ = 0;
    }
    return {1, 0};
  }

  // Calls visit(totals, count) for each stretch of the released variables that lies in one ring.
  template <class Visit>
  HWY_INLINE void ForEachReleased(const Visit& visit) const {
    for (int v = released_.first; v < released_.end;) {
      const int count = std::min(released_.end - v, z() - v % z());
      visit(Ring(v / z()) + v % z(), count);
      v += count;
    }
  }

 private:
  static void Unserved() { throw std::logic_error("the plan needs a decoder with lanes"); }

  bool AnyWrong() const {
    for (int column = 0; column < layout_.array().columns; ++column) {
      const Total* ring = Ring(column);
      LaneSet wrong = 0;
      for (int first = 0, end = z(); first < end; first += kLanes)
        wrong |= form_.Wrong(ring + first);
      if (wrong != 0) return true;
    }
    return false;
  }

  CirculantLayout layout_;
  Totals form_;
  Range released_;  // Empty if no margins are wanted.
  AlignedVector<std::byte> input_;
  AlignedVector<Total> totals_;
  int row_ = 0;
  int group_ = 0;
};

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
