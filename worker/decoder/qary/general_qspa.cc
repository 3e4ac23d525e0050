// The q-ary sum-product algorithm in all its other forms: layered, in a window, in fixed point, and
// over GF(3).
//
// In fixed point, a stored value is the logarithm of a weight in whole steps. The channel's values
// and the messages either way are taken relative to their likeliest value, rounded and saturated.
// Only the sum inside a check is in floating point.
#include <memory>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/qary/general_qspa.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/qary/qspa-inl.h"
#include "worker/decoder/qary/ternary_check-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

namespace {

// Each edge holds the weights from its check. A message to a check is multiplied up afresh from
// the others, since dividing one out of a total would lose the small weights.
template <size_t kQ>
class GeneralQspa final : public SymbolDecoder<kQ> {
  using Base = SymbolDecoder<kQ>;
  using Base::code, Base::Get, Base::kLanes, Base::stretch;
  using Check = std::conditional_t<kQ == 3, TernaryCheck, SpectrumCheck<kQ>>;

 public:
  explicit GeneralQspa(const LanePlan& plan)
      : Base(plan),
        layered_(plan.settings.schedule == Schedule::kLayered),
        fixed_(plan.settings.fixed.has_value()),
        format_(plan.settings.fixed.value_or(FixedFormat{})),
        step_(static_cast<float>(format_.step())),
        neutral_(fixed_ ? 0 : 1),
        floor_(FloorOf(plan)),
        check_(plan.code),
        messages_(this->ByEdge(kQ, neutral_)),
        slots_(Check::kWidth * kLanes *
               (layered_ ? plan.code.max_check_degree() : this->most_edges())) {}

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    const Range checks = stretch().checks;
    if (fresh != 0) Restart(MaskOfBits(FloatTag(), fresh));
    if (layered_) {
      for (int check = checks.first; check < checks.end; ++check) Flood({check, check + 1});
    } else {
      Flood(checks);
    }
    decisions.count = 0;
    Floats worst = Splat(-HUGE_VALF);
    for (int v = stretch().variables.first; v < stretch().variables.end; ++v) {
      const Pmf<kQ> belief = WithMessages(this->Prior(v, neutral_), v, -1);
      Base::Decide(v, belief, decisions);
      if (!this->wants_margins() || !stretch().released.Holds(v)) continue;
      worst = hn::Max(
          worst, fixed_ ? belief.template Largest<1>() - belief.at[0] : Base::RivalRatio(belief));
    }
    if (!this->wants_margins()) return;
    Base::SetMargins(worst, decisions, [this](float rival) {
      return fixed_ ? -step_ * rival : MarginOfRatio(rival);
    });
  }

  void Extrinsics(int lane, Range variables, float* weights) const override {
    Pmf<kQ> nothing;
    for (Floats& weight : nothing.at) weight = Splat(neutral_);
    for (int v = variables.first; v < variables.end; ++v) {
      Pmf<kQ> said = WithMessages(nothing, v, -1);
      if (fixed_) ToWeights(said, kMaxInputLlr / step_);
      Base::CopyLane(said, lane, weights + v * kQ);
    }
  }

 private:
  void Load(hn::Mask<FloatTag> restart, Range variables) override {
    Base::Load(restart, variables);
    for (int v = variables.first; fixed_ && v < variables.end; ++v) {
      Pmf<kQ> prior = this->Prior(v);
      for (Floats& weight : prior.at) weight = hn::Max(weight, Splat(1e-30F));
      ToSteps(prior);
      for (size_t x = 1; x < kQ; ++x) this->SetPrior(restart, v, x, prior.at[x] - prior.at[0]);
    }
  }

  void Restart(hn::Mask<FloatTag> lanes) {
    Load(lanes, stretch().variables);
    const Range edges = this->EdgesOf(stretch().reach);
    float* messages = messages_.data();
    for (size_t at = edges.first * kQ; at < edges.end * kQ; ++at) {
      Base::PutWhere(lanes, Splat(neutral_), messages, at);
    }
  }

  // Updates the checks together, from the messages as they were before.
  HWY_INLINE void Flood(Range checks) {
    const Range edges = this->EdgesOf(checks);
    const auto slot = [&](int edge) {
      return slots_.data() + (edge - edges.first) * Check::kWidth * kLanes;
    };
    for (int edge = edges.first; edge < edges.end; ++edge) {
      const int v = code().variable(edge);
      Pmf<kQ> belief = WithMessages(this->Prior(v, neutral_), v, edge);
      if (fixed_) ToWeights(belief, static_cast<float>(format_.max_steps()));
      check_.Send(belief, code().label(edge), slot(edge));
    }
    float* messages = messages_.data();
    for (int check = checks.first; check < checks.end; ++check) {
      check_.CombineOthers(slot(code().first_edge(check)), code().check_degree(check));
      for (int edge = code().first_edge(check); edge < code().end_edge(check); ++edge) {
        Pmf<kQ> message = check_.Receive(slot(edge), code().label(edge), Splat(floor_));
        if (fixed_) ToSteps(message);
        for (size_t x = 0; x < kQ; ++x) Base::Put(message.at[x], messages, edge * kQ + x);
      }
    }
  }

  HWY_INLINE Pmf<kQ> WithMessages(Pmf<kQ> belief, int v, int left_out) const {
    const std::span<const int> edges = code().variable_edges(v);
    for (const int edge : edges) {
      if (edge == left_out) continue;
      const float* message = messages_.data() + edge * kQ * kLanes;
      if (fixed_) {
        for (size_t x = 0; x < kQ; ++x) belief.at[x] += Get(message, x);
        continue;
      }
      if (edges.size() > kSafeDegree) belief.Rescale();
      for (size_t x = 0; x < kQ; ++x) belief.at[x] *= Get(message, x);
    }
    return belief;
  }

  HWY_INLINE void ToSteps(Pmf<kQ>& weights) const {
    const Floats top = weights.Largest();
    const Floats least = Splat(static_cast<float>(-format_.max_steps()));
    for (Floats& weight : weights.at) {
      const Floats log = Log(hn::Max(weight / top, Splat(1e-30F)));
      weight = hn::Max(hn::Round(log * Splat(1 / step_)), least);
    }
  }

  HWY_INLINE void ToWeights(Pmf<kQ>& steps, float most) const {
    const Floats top = steps.Largest();
    for (Floats& value : steps.at) value = Exp(hn::Max(value - top, Splat(-most)) * Splat(step_));
  }

  bool layered_;
  bool fixed_;
  FixedFormat format_;
  float step_;
  float neutral_;  // A message that says nothing has this for every value.
  float floor_;
  Check check_;
  const LaneState<float>& messages_;
  AlignedVector<float> slots_;  // The messages to the checks in hand.
};

}  // namespace

std::unique_ptr<LaneDecoder> NewGeneralQspa(const LanePlan& plan) {
  if (plan.code.q() == 3) return std::make_unique<GeneralQspa<3>>(plan);
  return NewForField<GeneralQspa>(plan);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(NewGeneralQspa);

std::unique_ptr<LaneDecoder> MakeGeneralQspa(const LanePlan& plan) {
  return HWY_DYNAMIC_DISPATCH(NewGeneralQspa)(plan);
}

}  // namespace subfloor
#endif
