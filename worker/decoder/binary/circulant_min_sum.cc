// Layered min-sum on bytes, along the circulants of one frame.
#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/binary/circulant_min_sum.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/binary/byte_check-inl.h"
#include "worker/decoder/binary/circulant_decoder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {
namespace {

template <class Totals>
struct JudgedTotals : Totals {
  static constexpr int kLanes = kStepLanes;
  HWY_INLINE LaneSet Wrong(const typename Totals::Total* totals) const {
    return WrongIn(this->AsBytes(totals));
  }
};

// A group of checks is *settled* once every message to it is the largest positive one. It then has
// nothing new to say until one of its totals falls, and checking for that is much quicker than
// updating it. In a frame that is trapped, nearly all groups are settled.
template <class Totals>
class CirculantMinSum final : public CirculantDecoder<JudgedTotals<Totals>> {
  using Base = CirculantDecoder<JudgedTotals<Totals>>;
  using Base::form, Base::kLanes, Base::layout, Base::Ring, Base::z;
  using typename Base::Total;
  using TotalTag = hn::ScalableTag<Total>;
  static constexpr int kInVector = hn::MaxLanes(TotalTag());

 public:
  CirculantMinSum(const LanePlan& plan, const CirculantLayout& given)
      : Base(plan, given, {TotalsWithParts<Totals>(given.plane())}),
        step_(plan.settings.fixed->step()),
        messages_(given.edges() * kLanes),
        incoming_(plan.code.max_check_degree() * kLanes),
        check_{AnswerSize<int8_t>(plan.settings), plan.settings.fixed->max_steps(),
               incoming_.data()},
        settled_(given.groups()),
        first_ones_(size_t{2} * kLanes) {
    std::fill_n(first_ones_.begin(), kLanes, -1);
    std::vector<int> earlier(given.array().columns);  // Blocks of each column.
    if (Totals::kParts > 1) parts_.resize(given.edges());
    for (int row = 0; row < given.array().rows; ++row) {
      for (size_t i = 0; i < given.degree(row); ++i) {
        const CirculantArray::Block& of = given.array().blocks[given.row_blocks(row)[i]];
        const size_t plane =
            Totals::kParts > 1
                ? SplitTotals::PartOf(earlier[of.column]++, *plan.settings.fixed) * given.plane()
                : 0;
        for (int group = 0; group < given.groups_in_row() && !parts_.empty(); ++group)
          parts_[given.first_edge(row, group) + i] = plane + given.places(row, group)[i];
        // The group that reaches the end of the ring goes on into the copy of its start.
        const int to_end = z() - of.shift;
        seams_.push_back({static_cast<uint32_t>(plane + of.column * given.ring()),
                          static_cast<uint32_t>(std::min(z(), RoundUp(to_end, kLanes)) - to_end)});
      }
    }
  }

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    if (fresh != 0) {
      Load();
      UpdateChecks([](Steps /*of the last frame*/) HWY_ATTR { return SplatSteps(0); });
    } else {
      UpdateChecks([](Steps message) HWY_ATTR { return message; });
    }
    decisions.verdict = this->Judge();
    if (!this->wants_margins()) return;
    int16_t least = INT16_MAX;
    this->ForEachReleased([&, held = form()](const Total* totals, int count) HWY_ATTR {
      int16_t own = least;
      for (int i = 0; i < count; ++i) own = std::min(own, held.At(totals, i));
      least = own;
    });
    decisions.margins[0] = static_cast<float>(step_ * least);
  }

 private:
  // Of one block: where its ring lies, and how many of its totals were updated in the copy.
  struct Seam {
    uint32_t ring;
    uint32_t in_copy;
  };

  const Total* FirstOnes(int count) const { return first_ones_.data() + kLanes - count; }

  void Load() {
    const hn::Rebind<int8_t, TotalTag> bytes;
    const auto* llrs = reinterpret_cast<const int8_t*>(this->input(0));
    for (int column = 0, size = z(); column < layout().array().columns; ++column, llrs += size) {
      Total* ring = Ring(column);
      for (int i = 0; i < size; i += kInVector) {
        if constexpr (sizeof(Total) == 1) {
          hn::Store(hn::LoadU(bytes, llrs + i), TotalTag(), ring + i);
        } else {
          hn::Store(hn::PromoteTo(TotalTag(), hn::LoadU(bytes, llrs + i)), TotalTag(), ring + i);
        }
      }
      Base::Close(ring, size);
    }
    std::fill_n(Ring(0) + layout().plane(), (Totals::kParts - 1) * layout().plane(), 0);
    std::ranges::fill(settled_, 0);
  }

  template <class Old>
  HWY_NOINLINE void UpdateChecks(const Old old) {
    const ByteCheck check = check_;
    const Totals held = form();
    const Steps largest = SplatSteps(check.largest);
    const Steps settled_total = largest + check.size_of(largest);
    const int groups = layout().groups_in_row();
    const Steps in_last =
        std::conditional_t<(Totals::kParts > 1), SplitTotals::Part, Totals>::AsBytes(
            FirstOnes(z() - (groups - 1) * kLanes));
    Total* totals = Ring(0);
    int8_t* messages = messages_.data();
    uint8_t* settled = settled_.data();
    const Seam* seams = seams_.data();
    for (int row = 0; row < layout().array().rows; ++row) {
      const size_t degree = layout().degree(row);
      const uint32_t* first_place = layout().places(row, 0).data();
      const uint32_t* first_part =
          Totals::kParts > 1 ? &parts_[layout().first_edge(row, 0)] : first_place;
      bool changed = false;
      for (int group = 0; group < groups; ++group, ++settled, messages += degree * kLanes) {
        const EdgeRun<Totals> run{held, totals, first_place + group * degree,
                                  first_part + group * degree, degree};
        const auto total = [=](size_t i) HWY_ATTR { return held.AsBytes(totals + run.places[i]); };
        if (*settled != 0 && AllReach(degree, total, settled_total)) continue;
        changed = true;
        const ByteCheck::Heard heard = check.Listen(messages, old, run);
        check.Answer(heard, group == groups - 1 ? in_last : SplatSteps(-1), messages, old, run);
        const auto incoming = [&](size_t i)
                                  HWY_ATTR { return Llrs<int8_t>::Get(check.incoming, i); };
        *settled =
            hn::AllTrue(StepTag(), heard.least == largest) && AllReach(degree, incoming, largest);
      }
      if (changed) Mend({seams, degree});
      seams += degree;
    }
  }

  template <class Value>
  static HWY_INLINE bool AllReach(size_t count, const Value& value, Steps bound) {
    Steps least = bound;
    HWY_UNROLL(4)
    for (size_t i = 0; i < count; ++i) least = hn::Min(least, value(i));
    return hn::AllTrue(StepTag(), least == bound);
  }

  // Makes each ring's first vector and its copy agree again.
  HWY_INLINE void Mend(std::span<const Seam> seams) {
    const TotalTag d;
    Total* totals = Ring(0);
    const Total* no_ones = FirstOnes(0);
    const int size = z();
    for (const auto& [ring, in_copy] : seams) {
      for (int i = 0; i < kLanes; i += kInVector) {
        Total* first = totals + ring + i;
        const auto newer = hn::IfThenElse(hn::MaskFromVec(hn::LoadU(d, no_ones - in_copy + i)),
                                          hn::LoadU(d, first + size), hn::Load(d, first));
        hn::Store(newer, d, first);
        hn::StoreU(newer, d, first + size);
      }
    }
  }

  double step_;
  AlignedVector<int8_t> messages_;  // From the checks, group by group.
  AlignedVector<int8_t> incoming_;
  ByteCheck check_;
  std::vector<uint32_t> parts_;  // As in EdgeRun.
  std::vector<uint8_t> settled_;
  std::vector<Total> first_ones_;  // A vector of all ones, and then one of zeros.
  std::vector<Seam> seams_;        // Row by row.
};

}  // namespace

std::unique_ptr<LaneDecoder> NewCirculantMinSum(const LanePlan& plan) {
  // Lanes are the faster form while they fit in the cache. Beyond that, even a vector that is half
  // empty is faster.
  if (plan.code.edges() * kStepLanes <= kCacheBytes) return nullptr;
  const double least_fill = plan.code.edges() * kStepLanes > 2 * kCacheBytes ? 0.5 : 0.85;
  const auto layout = CirculantLayout::Of(plan.code, kStepLanes, least_fill);
  return layout ? NewForTotals<CirculantMinSum>(plan, *layout) : nullptr;
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(NewCirculantMinSum);

std::unique_ptr<LaneDecoder> MakeCirculantMinSum(const LanePlan& plan) {
  return HWY_DYNAMIC_DISPATCH(NewCirculantMinSum)(plan);
}

}  // namespace subfloor
#endif
