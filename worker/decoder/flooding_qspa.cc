// The FFT-based q-ary sum-product algorithm in its commonest form, made fast: in floating point,
// flooding, on a whole code over GF(2^s).
#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/flooding_qspa.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/qspa-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

namespace {

// Each edge holds one spectrum, which the checks and the variables overwrite in turn.
template <size_t kQ>
class FloodingQspa final : public SymbolDecoder<kQ> {
  using Base = SymbolDecoder<kQ>;
  using Base::code, Base::kLanes;
  static constexpr size_t kWidth = kQ - 1;

 public:
  explicit FloodingQspa(const LanePlan& plan)
      : Base(plan),
        floor_(FloorOf(plan)),
        check_(plan.code),
        spectra_(kWidth * kLanes * plan.code.edges()),
        scratch_(size_t{2} * plan.code.max_variable_degree()),
        extrinsics_(plan.extrinsics ? plan.code.n() : 0) {}

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    const auto restart = MaskOfBits(FloatTag(), fresh);
    if (fresh != 0) this->Load(restart, this->stretch().variables);
    for (int check = 0; check < code().checks(); ++check) {
      if (fresh != 0) Restart(check, restart);
      check_.CombineOthers(SpectrumOf(code().first_edge(check)), code().check_degree(check));
    }
    decisions.count = 0;
    StoreFloats(Splat(0), worst_.data());
    for (int v = 0; v < code().n(); ++v) {
      // With small fields, the usual degrees get code of their own that stays in registers.
      const int degree = kQ <= 8 ? code().variable_degree(v) : 0;
      if (degree == 3) {  // NOLINT(bugprone-branch-clone): alike only for large fields
        UpdateVariable<(kQ <= 8 ? 3 : 0)>(v, decisions);
      } else if (degree == 4) {
        UpdateVariable<(kQ <= 8 ? 4 : 0)>(v, decisions);
      } else {
        UpdateVariable<0>(v, decisions);
      }
    }
    if (this->wants_margins())
      Base::SetMargins(LoadFloats(worst_.data()), decisions, MarginOfRatio);
  }

  void Extrinsics(int lane, Range variables, float* weights) const override {
    for (int v = variables.first; v < variables.end; ++v) {
      Base::CopyLane(extrinsics_[v], lane, weights + v * kQ);
    }
  }

  bool Digest(std::span<uint64_t> by_lane) const override {
    const float* spectra = spectra_.data();
    DigestLanes(
        FloatTag(), code().edges(),
        [=](size_t edge) HWY_ATTR { return LoadFloats(spectra + edge * kWidth * kLanes); },
        by_lane);
    return true;
  }

  void CopyState(int lane, std::vector<std::byte>& state) const override {
    state.clear();
    AppendState(spectra_.data() + lane, kWidth * code().edges(), kLanes, state);
  }

 private:
  HWY_INLINE float* SpectrumOf(size_t edge) { return spectra_.data() + edge * kWidth * kLanes; }

  // Gives the fresh lanes of a check their first messages, which are the priors. Working these out
  // for each edge is cheaper than a pass of its own through all the spectra.
  HWY_INLINE void Restart(int check, hn::Mask<FloatTag> restart) {
    const int first = code().first_edge(check);
    float* spectrum = SpectrumOf(first);
    for (int edge = first, end = code().end_edge(check); edge < end; ++edge) {
      Pmf<kQ> prior = this->Prior(code().variable(edge));
      prior.ToSpectrum();
      const uint8_t* slots = check_.SlotsOf(code().label(edge));
      for (size_t j = 1; j < kQ; ++j) Base::PutWhere(restart, prior.at[j], spectrum, slots[j]);
      spectrum += kWidth * kLanes;
    }
  }

  // kDegree is the variable's degree, or 0 for any.
  template <size_t kDegree>
  void UpdateVariable(int v, Decisions& decisions) {
    const int* edges = code().variable_edges(v).data();
    const size_t degree = kDegree != 0 ? kDegree : code().variable_degree(v);
    Pmf<kQ> local[kDegree != 0 ? 2 * kDegree : 1];
    Pmf<kQ>* incoming = kDegree != 0 ? local : scratch_.data();
    Pmf<kQ>* before = incoming + degree;
    const Floats floor = Splat(floor_);
    Pmf<kQ> running = this->Prior(v);
    HWY_UNROLL(4)
    for (size_t i = 0; i < degree; ++i) {
      if (degree > kSafeDegree) running.Rescale();
      before[i] = running;
      incoming[i] = check_.Receive(SpectrumOf(edges[i]), code().label(edges[i]), floor);
      running.Multiply(incoming[i]);
    }
    Base::Decide(v, running, decisions);
    if (HWY_UNLIKELY(this->wants_margins()))
      StoreFloats(hn::Max(LoadFloats(worst_.data()), Base::RivalRatio(running)), worst_.data());
    HWY_UNROLL(4)
    for (size_t done = 0; done < degree; ++done) {
      const size_t i = degree - 1 - done;
      if (done > 0) {
        before[i].Multiply(running);
        incoming[i].Multiply(running);
      }
      check_.Send(before[i], code().label(edges[i]), SpectrumOf(edges[i]));
      running = incoming[i];
      if (degree > kSafeDegree) running.Rescale();
    }
    if (degree > 0 && !extrinsics_.empty()) extrinsics_[v] = running;
  }

  float floor_;
  std::array<float, kFloatLanes> worst_{};  // The largest RivalRatio of this iteration.
  SpectrumCheck<kQ> check_;
  AlignedVector<float> spectra_;
  AlignedVector<Pmf<kQ>> scratch_;
  AlignedVector<Pmf<kQ>> extrinsics_;  // All zero for a variable without checks.
};

}  // namespace

std::unique_ptr<LaneDecoder> NewFloodingQspa(const LanePlan& plan) {
  return NewForField<FloodingQspa>(plan);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(NewFloodingQspa);

std::unique_ptr<LaneDecoder> MakeFloodingQspa(const LanePlan& plan) {
  return HWY_DYNAMIC_DISPATCH(NewFloodingQspa)(plan);
}

}  // namespace subfloor
#endif
