// Layered min-sum on bytes, with a frame in each lane.
#include <algorithm>
#include <cmath>

#include "worker/simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/binary/layered_bytes.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/binary/byte_check-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {
namespace {

// The totals of those variables that hold them in one way, each in a slot.
template <class Totals>
struct TotalsOfLanes {
  using Total = typename Totals::Total;
  static constexpr size_t kSlot = Totals::kParts * kStepLanes;
  // They are judged this many at a time, so a few more that are right follow the last.
  static constexpr size_t kTogether = 8;

  void Allocate() {
    wrong.resize((variables.size() + kTogether - 1) / kTogether);
    totals.assign(wrong.size() * kTogether * kSlot, 1);
  }
  static Totals Form() { return TotalsWithParts<Totals>(kStepLanes); }
  int At(size_t slot, size_t lane) const {
    return Form().At(&totals[slot * kSlot], Totals::PlaceOf(lane));
  }

  void AddWrong(int lane, WrongWord& word) const {
    for (size_t batch = 0; batch < wrong.size(); ++batch) {
      if (HWY_LIKELY((wrong[batch] >> lane & 1) == 0)) continue;
      for (size_t slot = batch * kTogether; slot < (batch + 1) * kTogether; ++slot) {
        if (At(slot, lane) <= 0) word.push_back({variables[slot], 1});
      }
    }
  }

  // Lowers each lane's `least` to the totals of these variables.
  void Lower(Range range, std::array<int, kStepLanes>& least) const {
    std::array<int16_t, kStepLanes> own;
    own.fill(INT16_MAX);
    const size_t end = std::ranges::lower_bound(variables, range.end) - variables.begin();
    for (size_t slot = std::ranges::lower_bound(variables, range.first) - variables.begin();
         slot < end; ++slot) {
      const Total* of_slot = &totals[slot * kSlot];
      for (size_t i = 0; i < kStepLanes; ++i) own[i] = std::min(own[i], Form().At(of_slot, i));
    }
    for (size_t lane = 0; lane < kStepLanes; ++lane)
      least[lane] = std::min<int>(least[lane], own[Totals::PlaceOf(lane)]);
  }

  std::vector<int> variables;  // By slot, ascending.
  AlignedVector<Total> totals;
  std::vector<LaneSet> wrong;  // The lanes that are, in each kTogether slots.
};

// A variable is *light* if its total always fits in a byte, and then takes no more than that. Each
// check takes its heavy variables first.
template <class Heavy>
class LayeredBytes final : public LaneDecoderBase<int8_t> {
  using Light = NarrowTotals<false>;

 public:
  explicit LayeredBytes(const LanePlan& plan)
      : LaneDecoderBase(plan),
        step_(plan.settings.fixed->step()),
        messages_(plan.code.edges() * kLanes),
        incoming_(plan.code.max_check_degree() * kLanes),
        check_{AnswerSize<int8_t>(plan.settings), plan.settings.fixed->max_steps(),
               incoming_.data()},
        places_(plan.code.edges()),
        parts_(Heavy::kParts > 1 ? plan.code.edges() : 0),
        message_of_(plan.code.edges()) {
    const FixedFormat& format = *plan.settings.fixed;
    for (int v = 0; v < code().n(); ++v) {
      const bool light =
          !std::is_same_v<Heavy, Light> && FitsInByte(code().variable_degree(v), format);
      std::vector<int>& variables = light ? light_.variables : heavy_.variables;
      const auto slot = static_cast<int>(variables.size());
      slots_.push_back(light ? ~slot : slot);
      variables.push_back(v);
    }
    heavy_.Allocate();
    light_.Allocate();
    for (int c = 0; c < code().checks(); ++c) PlaceEdges(c);
    for (size_t slot = 0; slot < heavy_.variables.size() && !parts_.empty(); ++slot) {
      for (int number = 0; const int edge : code().variable_edges(heavy_.variables[slot]))
        parts_[message_of_[edge]] =
            slot * heavy_.kSlot + SplitTotals::PartOf(number++, format) * kLanes;
    }
  }

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    const auto update = [&](const auto& old) HWY_ATTR {
      light_.variables.empty() ? UpdateChecks<false>(old) : UpdateChecks<true>(old);
    };
    if (fresh == 0) {
      update([](Steps message) HWY_ATTR { return message; });
    } else {
      const auto restart = MaskOfBits(D(), fresh);
      Load(restart, stretch().variables);
      update([restart](Steps old) HWY_ATTR { return hn::IfThenZeroElse(restart, old); });
    }
    Verdict verdict;
    Judge(heavy_, verdict);
    Judge(light_, verdict);
    decisions.verdict = verdict;
    if (wants_margins()) FindMargins(decisions);
  }

  WrongWord WordOf(int lane) const override {
    WrongWord word;
    heavy_.AddWrong(lane, word);
    const auto of_heavy = std::ssize(word);
    light_.AddWrong(lane, word);
    std::inplace_merge(word.begin(), word.begin() + of_heavy, word.end());
    return word;
  }

  void Extrinsics(int lane, Range variables, float* weights) const override {
    for (int v = variables.first; v < variables.end; ++v) {
      int sum = 0;
      for (const int edge : code().variable_edges(v))
        sum += messages_[message_of_[edge] * kLanes + lane];
      SetWeights(step_ * sum, weights + 2 * v);
    }
  }

  bool Beliefs(int lane, std::span<double> llrs) const override {
    for (size_t v = 0; v < llrs.size(); ++v) llrs[v] = step_ * TotalOf(v, lane);
    return true;
  }

  bool Digest(std::span<uint64_t> by_lane) const override {
    for (size_t lane = 0; lane < by_lane.size(); ++lane)
      by_lane[lane] = uint64_t{digests_[lane]} << 8 | digests_[kLanes + lane];
    return true;
  }

  void CopyState(int lane, std::vector<std::byte>& state) const override {
    state.clear();
    AppendState(heavy_.totals.data() + Heavy::PlaceOf(lane),
                heavy_.variables.size() * Heavy::kParts, kLanes, state);
    AppendState(light_.totals.data() + lane, light_.variables.size(), kLanes, state);
    AppendState(messages_.data() + lane, code().edges(), kLanes, state);
  }

 private:
  // On a code that far outgrows the cache, totals are fetched this many checks before they are
  // needed.
  static constexpr size_t kLookAhead = 4;

  void PlaceEdges(int check) {
    int at = code().first_edge(check);
    for (const bool heavy : {true, false}) {
      for (int edge = code().first_edge(check); edge < code().end_edge(check); ++edge) {
        const int slot = slots_[code().variable(edge)];
        if ((slot >= 0) != heavy) continue;
        places_[at] = heavy ? slot * heavy_.kSlot : ~slot * light_.kSlot;
        message_of_[edge] = at++;
      }
      ends_.push_back(at);
    }
  }

  int TotalOf(size_t v, int lane) const {
    return slots_[v] >= 0 ? heavy_.At(slots_[v], lane) : light_.At(~slots_[v], lane);
  }

  void Load(hn::Mask<D> restart, Range variables) override {
    auto* heavy = heavy_.totals.data();
    int8_t* light = light_.totals.data();
    const int* slots = slots_.data();
    const size_t n = slots_.size();
    const Steps mask = hn::VecFromMask(D(), restart);
    ForEachInput(0, variables, [=](size_t v, Steps llr) HWY_ATTR {
      using OfHeavy = TotalsOfLanes<Heavy>;
      if (v >= n) return;
      if (slots[v] >= 0) {
        OfHeavy::Form().SetWhere(mask, llr, heavy + slots[v] * OfHeavy::kSlot);
      } else {
        Light::SetWhere(mask, llr, light + ~slots[v] * kLanes);
      }
    });
  }

  template <bool kAnyLight, class Old>
  HWY_NOINLINE void UpdateChecks(const Old old) {
    const ByteCheck check = check_;
    const bool large = messages_.size() > 4 * kCacheBytes;
    auto* heavy_totals = heavy_.totals.data();
    int8_t* light_totals = light_.totals.data();
    int8_t* messages = messages_.data();
    const uint32_t* places = places_.data();
    const uint32_t* parts = parts_.data();
    // Fletcher's checksum of what the checks hear.
    Steps sum = SplatSteps(0);
    Steps sum_of_sums = sum;
    size_t first = 0;
    for (const uint32_t *ends = ends_.data(), *last = ends + ends_.size(); ends != last;
         ends += 2) {
      const size_t middle = ends[0];
      const size_t end = ends[1];
      const auto update = [&](const auto&... runs) HWY_ATTR {
        const ByteCheck::Heard heard = check.Listen(messages + first * kLanes, old, runs...);
        check.Answer(heard, SplatSteps(-1), messages + first * kLanes, old, runs...);
        sum += heard.signs;
        sum_of_sums += sum;
      };
      const EdgeRun<Heavy> heavy{heavy_.Form(), heavy_totals, places + first,
                                 Heavy::kParts > 1 ? parts + first : nullptr, middle - first};
      if (large) {
        const uint32_t* ahead = ends + 2 * kLookAhead;
        if (ahead < last) {
          for (size_t i = ahead[-1]; i < ahead[0]; ++i)
            __builtin_prefetch(heavy_totals + places[i]);
          for (size_t i = ahead[0]; i < ahead[1]; ++i) __builtin_prefetch(light_totals + places[i]);
        }
      }
      if constexpr (kAnyLight) {
        update(heavy, EdgeRun<Light>{{}, light_totals, places + middle, nullptr, end - middle});
      } else {
        update(heavy);
      }
      first = end;
    }
    const hn::RebindToUnsigned<StepTag> bits;
    hn::StoreU(hn::BitCast(bits, sum), bits, digests_.data());
    hn::StoreU(hn::BitCast(bits, sum_of_sums), bits, digests_.data() + kLanes);
  }

  // One unsatisfied check settles a lane, and it is nearly always the first check of the lane's
  // first wrong variable.
  template <class Totals>
  HWY_NOINLINE void Judge(TotalsOfLanes<Totals>& of, Verdict& verdict) const {
    using Of = TotalsOfLanes<Totals>;
    const auto* totals = of.totals.data();
    const auto bytes_of = [totals](size_t slot)
                              HWY_ATTR { return Of::Form().AsBytes(totals + slot * Of::kSlot); };
    LaneSet unsatisfied = verdict.unsatisfied;
    for (size_t first = 0; LaneSet & any : of.wrong) {
      Steps least = bytes_of(first);
      for (size_t i = 1; i < Of::kTogether; ++i) least = hn::Min(least, bytes_of(first + i));
      verdict.wrong |= any = WrongIn(least);
      for (size_t slot = first;
           HWY_UNLIKELY((any & ~unsatisfied) != 0) && slot < first + Of::kTogether; ++slot) {
        const LaneSet wrong = WrongIn(bytes_of(slot));
        if ((wrong & ~unsatisfied) == 0) continue;
        for (const int check : code().variable_checks(of.variables[slot])) {
          if ((wrong & ~(unsatisfied |= Parity(check))) == 0) break;
        }
      }
      first += Of::kTogether;
    }
    verdict.unsatisfied = unsatisfied;
  }

  HWY_INLINE LaneSet Parity(int check) const {
    Steps parity = SplatSteps(0);
    size_t at = code().first_edge(check);
    const auto add = [&](const auto& of, size_t end) HWY_ATTR {
      for (; at < end; ++at)
        parity ^= hn::SaturatedSub(of.Form().AsBytes(&of.totals[places_[at]]), SplatSteps(1));
    };
    add(heavy_, ends_[size_t{2} * check]);
    add(light_, code().end_edge(check));
    return BitsOfMask(D(), parity < SplatSteps(0));
  }

  void FindMargins(Decisions& decisions) const {
    std::array<int, kLanes> least;
    least.fill(INT16_MAX);
    heavy_.Lower(stretch().released, least);
    light_.Lower(stretch().released, least);
    for (size_t lane = 0; lane < kLanes; ++lane)
      decisions.margins[lane] = static_cast<float>(step_ * least[lane]);
  }

  double step_;
  TotalsOfLanes<Heavy> heavy_;
  TotalsOfLanes<Light> light_;
  std::vector<int> slots_;          // By variable. That of a light one is complemented.
  AlignedVector<int8_t> messages_;  // From the checks.
  AlignedVector<int8_t> incoming_;
  ByteCheck check_;
  // By message, as in EdgeRun.
  std::vector<uint32_t> places_;
  std::vector<uint32_t> parts_;
  std::vector<uint32_t> ends_;   // Of each check's heavy messages, and then of its light ones.
  std::vector<int> message_of_;  // By edge.
  std::array<uint8_t, 2 * kLanes> digests_{};
};

}  // namespace

std::unique_ptr<LaneDecoder> NewLayeredBytes(const LanePlan& plan) {
  return NewForTotals<LayeredBytes>(plan);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(NewLayeredBytes);

std::unique_ptr<LaneDecoder> MakeLayeredBytes(const LanePlan& plan) {
#if HWY_TARGETS & HWY_AVX2
  // Once the lanes wait for memory, twice as many of them only make it worse.
  constexpr int kMostEdgesInWidestLanes = 1 << 17;
  if (CurrentSimd() == "avx512" && plan.code.edges() > kMostEdgesInWidestLanes)
    return N_AVX2::NewLayeredBytes(plan);
#endif
  return HWY_DYNAMIC_DISPATCH(NewLayeredBytes)(plan);
}

}  // namespace subfloor
#endif
