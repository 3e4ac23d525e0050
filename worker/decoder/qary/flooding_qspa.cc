// The FFT-based q-ary sum-product algorithm in its commonest form, made fast: in floating point,
// flooding, on a whole code over GF(2^s).
#include <memory>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/qary/flooding_qspa.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/qary/qspa-inl.h"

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
        first_spectra_(kWidth * kLanes * plan.code.n()),
        sources_(kWidth * plan.code.edges()),
        weights_(kEdgesInBatch + plan.code.max_variable_degree()),
        before_(plan.code.max_variable_degree()),
        extrinsics_(plan.extrinsics ? plan.code.n() : 0) {
    components_.reserve(sources_.size() + kWidth * kLookAhead);
    for (int v = 0; v < code().n(); ++v) {
      for (const int edge : code().variable_edges(v)) {
        const uint8_t* slots = check_.SlotsOf(code().label(edge));
        for (size_t j = 1; j < kQ; ++j) {
          components_.push_back(edge * kWidth + slots[j]);
          sources_[components_.back()] = v * kWidth + j - 1;
        }
      }
    }
    components_.resize(components_.size() + kWidth * kLookAhead);
  }

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    if (fresh != 0) {
      const auto restart = MaskOfBits(FloatTag(), fresh);
      this->Load(restart, this->stretch().variables);
      FindFirstSpectra();
      UpdateChecks([restart, first = first_spectra_.data(), sources = sources_.data()](
                       size_t component, Floats held) HWY_ATTR {
        return hn::IfThenElse(restart, Base::Get(first, sources[component]), held);
      });
    } else {
      UpdateChecks([](size_t /*component*/, Floats held) HWY_ATTR { return held; });
    }
    decisions.count = 0;
    StoreFloats(Splat(0), worst_.data());
    // A variable's update is one long chain of steps. Taking each step for a batch of variables
    // gives the processor many short chains to run side by side.
    const uint32_t* components = components_.data();
    for (int first = 0, end = 0; first < code().n(); first = end) {
      size_t edges = 0;
      while (end < code().n() && edges < kEdgesInBatch) edges += code().variable_degree(end++);
      Receive(components, edges);
      UpdateVariables({first, end}, decisions);
      Send(components, edges);
      components += edges * kWidth;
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
  static constexpr size_t kEdgesInBatch = std::max<size_t>(1, (8 << 10) / sizeof(Pmf<kQ>));
  // Spectra are fetched this many edges before they are needed.
  static constexpr size_t kLookAhead = 12;

  HWY_NOINLINE void FindFirstSpectra() {
    float* spectrum = first_spectra_.data();
    for (int v = 0, n = code().n(); v < n; ++v, spectrum += kWidth * kLanes) {
      Pmf<kQ> prior = this->Prior(v);
      prior.ToSpectrum();
      for (size_t j = 1; j < kQ; ++j) Base::Put(prior.at[j], spectrum, j - 1);
    }
  }

  // heard(the number of a component, its value) is what the check is to take for it.
  template <class Heard>
  HWY_NOINLINE void UpdateChecks(const Heard heard) {
    float* spectra = spectra_.data();
    for (int check = 0, checks = code().checks(); check < checks; ++check) {
      const size_t first = code().first_edge(check) * kWidth;
      check_.CombineOthers(spectra + first * kLanes, code().check_degree(check),
                           [&](size_t i, Floats held) HWY_ATTR { return heard(first + i, held); });
    }
  }

  HWY_NOINLINE void Receive(const uint32_t* components, size_t edges) {
    const float* spectra = spectra_.data();
    const Floats floor = Splat(floor_);
    for (Pmf<kQ>& to : std::span(weights_).first(edges)) {
      Pmf<kQ> weights;
      for (size_t j = 1; j < kQ; ++j) {
        weights.at[j] = Base::Get(spectra, *components);
        __builtin_prefetch(spectra + components++ [kWidth * kLookAhead] * kLanes);
      }
      weights.ToWeights(floor);
      for (size_t x = 0; x < kQ; ++x) to.at[x] = weights.at[x];
    }
  }

  HWY_NOINLINE void Send(const uint32_t* components, size_t edges) {
    float* spectra = spectra_.data();
    for (const Pmf<kQ>& from : std::span(weights_).first(edges)) {
      Pmf<kQ> weights;
      for (size_t x = 0; x < kQ; ++x) weights.at[x] = from.at[x];
      weights.ToSpectrum();
      for (size_t j = 1; j < kQ; ++j) Base::Put(weights.at[j], spectra, *components++);
    }
  }

  // Turns the weights that they received into those that they send.
  HWY_NOINLINE void UpdateVariables(Range variables, Decisions& decisions) {
    Pmf<kQ>* weights = weights_.data();
    Pmf<kQ> unwanted;
    for (int v = variables.first; v < variables.end; ++v) {
      const size_t degree = code().variable_degree(v);
      Pmf<kQ> belief = this->Prior(v);
      Pmf<kQ>& extrinsic = extrinsics_.empty() ? unwanted : extrinsics_[v];
      if (degree == 3) {
        MultiplyOthers<3>(weights, belief, extrinsic);
      } else if (degree == 4) {
        MultiplyOthers<4>(weights, belief, extrinsic);
      } else if (degree == 5) {
        MultiplyOthers<5>(weights, belief, extrinsic);
      } else {
        MultiplyOthers({weights, degree}, belief, extrinsic);
      }
      weights += degree;
      Base::Decide(v, belief, decisions);
      if (HWY_UNLIKELY(this->wants_margins()))
        StoreFloats(hn::Max(LoadFloats(worst_.data()), Base::RivalRatio(belief)), worst_.data());
    }
  }

  // Each of the weights becomes the prior times the others. `belief` starts as the prior.
  HWY_INLINE void MultiplyOthers(std::span<Pmf<kQ>> weights, Pmf<kQ>& belief, Pmf<kQ>& extrinsic) {
    if (weights.empty()) return;
    const bool rescales = weights.size() > kSafeDegree;
    Pmf<kQ>* before = before_.data();
    for (size_t i = 0; i < weights.size(); ++i) {
      if (rescales) belief.Rescale();
      before[i] = belief;
      belief.Multiply(weights[i]);
    }
    Pmf<kQ> after = std::exchange(weights.back(), before[weights.size() - 1]);
    if (rescales) after.Rescale();
    for (size_t i = weights.size() - 1; i-- > 0;) {
      before[i].Multiply(after);
      after.Multiply(std::exchange(weights[i], before[i]));
      if (rescales) after.Rescale();
    }
    extrinsic = after;
  }

  // The same for the usual degrees, a value at a time so that it stays in registers.
  template <size_t kDegree>
  static HWY_INLINE void MultiplyOthers(Pmf<kQ>* weights, Pmf<kQ>& belief, Pmf<kQ>& extrinsic) {
    static_assert(kDegree <= kSafeDegree);
    HWY_UNROLL(8)
    for (size_t x = 0; x < kQ; ++x) {
      Floats before[kDegree + 1] = {belief.at[x]};
      for (size_t i = 0; i < kDegree; ++i) before[i + 1] = before[i] * weights[i].at[x];
      belief.at[x] = before[kDegree];
      Floats after = weights[kDegree - 1].at[x];
      weights[kDegree - 1].at[x] = before[kDegree - 1];
      for (size_t i = kDegree - 1; i-- > 0;) {
        const Floats own = weights[i].at[x];
        weights[i].at[x] = before[i] * after;
        after *= own;
      }
      extrinsic.at[x] = after;
    }
  }

  float floor_;
  std::array<float, kFloatLanes> worst_{};  // The largest RivalRatio of this iteration.
  SpectrumCheck<kQ> check_;
  AlignedVector<float> spectra_;
  AlignedVector<float> first_spectra_;  // Those of the priors, by variable.
  std::vector<uint32_t> components_;    // Of spectra_, in the order of the variables.
  std::vector<uint32_t> sources_;       // For each of spectra_, its component of first_spectra_.
  AlignedVector<Pmf<kQ>> weights_;      // Of a batch's edges.
  AlignedVector<Pmf<kQ>> before_;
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
