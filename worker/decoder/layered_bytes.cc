// Layered min-sum on bytes, with a frame in each lane.
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/layered_bytes.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/byte_check-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {
namespace {

template <class Totals>
class LayeredBytes final : public LaneDecoderBase<int8_t> {
  using Total = typename Totals::Total;

 public:
  explicit LayeredBytes(const LanePlan& plan)
      : LaneDecoderBase(plan),
        step_(plan.settings.fixed->step()),
        totals_((plan.code.n() + kOverrun) * kLanes, 1),
        messages_(plan.code.edges() * kLanes),
        incoming_(plan.code.max_check_degree() * kLanes),
        check_{AnswerSize<int8_t>(plan.settings), plan.settings.fixed->max_steps(),
               incoming_.data()},
        places_(plan.code.edges() + kLookAhead) {
    for (int edge = 0; edge < plan.code.edges(); ++edge)
      places_[edge] = plan.code.variable(edge) * kLanes;
  }

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    if (fresh == 0) {
      UpdateChecks([](Steps message) HWY_ATTR { return message; });
    } else {
      const auto restart = MaskOfBits(D(), fresh);
      Load(restart, stretch().variables);
      UpdateChecks([restart](Steps old) HWY_ATTR { return hn::IfThenZeroElse(restart, old); });
    }
    decisions.verdict = Judge();
    if (wants_margins()) FindMargins(decisions);
  }

  void List(Decisions& decisions) const override {
    DecideBits(decisions, [this](int v) HWY_ATTR { return BytesOf(v) < SplatSteps(1); });
  }

  void Extrinsics(int lane, Range variables, float* weights) const override {
    for (int v = variables.first; v < variables.end; ++v) {
      int sum = 0;
      for (const int edge : code().variable_edges(v)) sum += messages_[edge * kLanes + lane];
      SetWeights(step_ * sum, weights + 2 * v);
    }
  }

  bool Beliefs(int lane, std::span<double> llrs) const override {
    for (size_t v = 0; v < llrs.size(); ++v)
      llrs[v] = step_ * totals_[v * kLanes + Totals::PlaceOf(lane)];
    return true;
  }

  bool Digest(std::span<uint64_t> by_lane) const override {
    DigestLanes(
        D(), code().n(), [this](size_t v) HWY_ATTR { return BytesOf(v); }, by_lane);
    return true;
  }

  void CopyState(int lane, std::vector<std::byte>& state) const override {
    state.clear();
    AppendState(totals_.data() + Totals::PlaceOf(lane), code().n(), kLanes, state);
    AppendState(messages_.data() + lane, code().edges(), kLanes, state);
  }

 private:
  // On a code that outgrows the cache, totals are fetched this many edges before they are needed.
  static constexpr size_t kLookAhead = 24;

  HWY_INLINE Steps BytesOf(size_t v) const { return Totals::AsBytes(&totals_[v * kLanes]); }

  void Load(hn::Mask<D> restart, Range variables) override {
    Total* totals = totals_.data();
    const Steps mask = hn::VecFromMask(D(), restart);
    ForEachInput(0, variables, [=](size_t v, Steps llr) HWY_ATTR {
      Totals::SetWhere(mask, llr, totals + v * kLanes);
    });
  }

  template <class Old>
  HWY_NOINLINE void UpdateChecks(const Old old) {
    const ByteCheck<Totals> check = check_;
    const bool large = messages_.size() > kCacheBytes;
    Total* totals = totals_.data();
    int8_t* messages = messages_.data();
    const uint32_t* places = places_.data();
    for (int c = 0, checks = code().checks(); c < checks; ++c) {
      const size_t degree = code().check_degree(c);
      for (size_t i = 0; large && i < degree; ++i)
        __builtin_prefetch(totals + places[i + kLookAhead]);
      check.Update({places, degree}, totals, messages, old, SplatSteps(-1));
      places += degree;
      messages += degree * kLanes;
    }
  }

  // One unsatisfied check settles a lane, and it is nearly always the first check of the lane's
  // first wrong variable.
  HWY_NOINLINE Verdict Judge() const {
    constexpr int kTogether = 8;
    static_assert(kTogether <= kOverrun);
    Verdict verdict;
    for (int first = 0, n = code().n(); first < n; first += kTogether) {
      Steps least = BytesOf(first);
      for (int i = 1; i < kTogether; ++i) least = hn::Min(least, BytesOf(first + i));
      if (HWY_LIKELY((WrongIn(least) & ~verdict.unsatisfied) == 0)) continue;
      for (int v = first; v < std::min(n, first + kTogether); ++v) {
        const LaneSet wrong = WrongIn(BytesOf(v));
        verdict.wrong |= wrong;
        for (const int check : code().variable_checks(v)) {
          if ((wrong & ~verdict.unsatisfied) == 0) break;
          LaneSet parity = 0;
          for (const int member : code().check_variables(check)) parity ^= WrongIn(BytesOf(member));
          verdict.unsatisfied |= parity;
        }
      }
    }
    verdict.wrong |= verdict.unsatisfied;
    return verdict;
  }

  void FindMargins(Decisions& decisions) const {
    std::array<Total, kLanes> least;
    least.fill(std::numeric_limits<Total>::max());
    for (int v = stretch().released.first; v < stretch().released.end; ++v) {
      for (size_t i = 0; i < kLanes; ++i) least[i] = std::min(least[i], totals_[v * kLanes + i]);
    }
    for (size_t lane = 0; lane < kLanes; ++lane)
      decisions.margins[lane] = static_cast<float>(step_ * least[Totals::PlaceOf(lane)]);
  }

  double step_;
  AlignedVector<Total> totals_;
  AlignedVector<int8_t> messages_;  // From the checks.
  AlignedVector<int8_t> incoming_;
  ByteCheck<Totals> check_;
  std::vector<uint32_t> places_;  // Of each edge's totals.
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
  return HWY_DYNAMIC_DISPATCH(NewLayeredBytes)(plan);
}

}  // namespace subfloor
#endif
