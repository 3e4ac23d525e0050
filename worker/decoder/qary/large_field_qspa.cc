// The flooding FFT-QSPA from GF(16) up, where a distribution no longer fits in the registers. It
// has the arithmetic of flooding_qspa.cc, bit for bit, in fewer passes through memory.
#include <memory>
#include <stdexcept>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/qary/large_field_qspa.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/qary/qspa-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {
namespace {

// The Hadamard transform of load(0) to load(kQ - 1), three stages at a time. Calls store(x, value)
// for each result, the first first. `work` has kQ vectors.
template <size_t kQ, size_t kHalf = 1, class Load, class Store>
HWY_INLINE void Transform(Floats* work, const Load& load, const Store& store) {
  constexpr size_t kRadix = kQ / kHalf == 16 ? 4 : std::min<size_t>(8, kQ / kHalf);
  constexpr bool kLast = kHalf * kRadix == kQ;
  for (size_t group = 0; group < kQ / kRadix; ++group) {
    const size_t first = group / kHalf * kHalf * kRadix + group % kHalf;
    Pmf<kRadix> part;
    HWY_UNROLL(8)
    for (size_t i = 0; i < kRadix; ++i) part.at[i] = load(first + i * kHalf);
    part.Hadamard();
    HWY_UNROLL(8)
    for (size_t i = 0; i < kRadix; ++i) {
      if constexpr (kLast) {
        store(first + i * kHalf, part.at[i]);
      } else {
        work[first + i * kHalf] = part.at[i];
      }
    }
  }
  if constexpr (!kLast) {
    Transform<kQ, kHalf * kRadix>(
        work, [work](size_t x) HWY_ATTR { return work[x]; }, store);
  }
}

// An edge's spectrum has kQ vectors in the check's order, and the first is always 1.
template <size_t kQ>
class LargeFieldQspa final : public SymbolDecoder<kQ> {
  using Base = SymbolDecoder<kQ>;
  using Base::code;

 public:
  explicit LargeFieldQspa(const LanePlan& plan)
      : Base(plan),
        floor_(FloorOf(plan)),
        slots_(SpectrumSlots(plan.code.field())),
        // One vector more, so that the edges do not all fall in the same cache sets.
        spectra_((kQ + 1) * kFloatLanes * plan.code.edges(), 1),
        of_check_(kAtOnce * kFloatLanes * plan.code.max_check_degree()),
        scratch_(2 * kSafeDegree + 2) {
    for (size_t at = 0; at < slots_.size(); ++at) slots_[at] += at % kQ == 0 ? 0 : 1;
  }

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    if (fresh != 0) Restart(MaskOfBits(FloatTag(), fresh));
    for (int check = 0; check < code().checks(); ++check) CombineOthers(check);
    decisions.count = 0;
    Floats worst = Splat(0);
    for (int v = 0; v < code().n(); ++v) {
      const Pmf<kQ>& belief = Receive(v);
      Base::Decide(v, belief, decisions);
      if (this->wants_margins()) worst = hn::Max(worst, Base::RivalRatio(belief));
      Send(v);
    }
    if (this->wants_margins()) Base::SetMargins(worst, decisions, MarginOfRatio);
  }

  void Extrinsics(int /*lane*/, Range /*variables*/, float* /*weights*/) const override {
    throw std::logic_error("the plan needs a decoder with extrinsics");
  }

 private:
  // The components that a check multiplies side by side.
  static constexpr size_t kAtOnce = 8;

  Floats* SpectrumOf(size_t edge) {
    return reinterpret_cast<Floats*>(spectra_.data()) + edge * (kQ + 1);
  }
  const uint8_t* SlotsOf(int edge) const { return &slots_[code().label(edge) * kQ]; }
  Floats* work() { return scratch_.back().at; }
  // A variable's prior times its first i messages, and its message i.
  Pmf<kQ>& Before(size_t i) { return scratch_[2 * i]; }
  Floats* Incoming(size_t i) { return scratch_[2 * i + 1].at; }

  // Gives the spectrum of a distribution to store(component, value). Component 0 is exactly 1.
  template <class Weight, class Store>
  HWY_INLINE void ToSpectrum(const Weight& weight, const Store& store) {
    Floats scale = Splat(1);
    Transform<kQ>(work(), weight, [&](size_t j, Floats value) HWY_ATTR {
      if (j == 0) {
        scale = Splat(1) / value;
      } else {
        store(j, value * scale);
      }
    });
  }

  // The first messages of the fresh lanes are their priors.
  HWY_NOINLINE void Restart(hn::Mask<FloatTag> restart) {
    this->Load(restart, this->stretch().variables);
    Floats* of_prior = Incoming(0);
    for (int v = 0; v < code().n(); ++v) {
      ToSpectrum([prior = this->PriorOf(v)](size_t x) HWY_ATTR { return prior(x); },
                 [=](size_t j, Floats value) HWY_ATTR { of_prior[j] = value; });
      for (const int edge : code().variable_edges(v)) {
        Floats* spectrum = SpectrumOf(edge);
        const uint8_t* slots = SlotsOf(edge);
        for (size_t j = 1; j < kQ; ++j)
          spectrum[slots[j]] = hn::IfThenElse(restart, of_prior[j], spectrum[slots[j]]);
      }
    }
  }

  HWY_NOINLINE void CombineOthers(int check) {
    const size_t degree = code().check_degree(check);
    auto* before = reinterpret_cast<Pmf<kAtOnce>*>(of_check_.data());
    Floats* spectra = SpectrumOf(code().first_edge(check));
    for (size_t first = 0; first < kQ; first += kAtOnce) {
      Pmf<kAtOnce> running;
      for (Floats& component : running.at) component = Splat(1);
      for (size_t i = 0; i < degree; ++i) {
        for (size_t k = 0; k < kAtOnce; ++k) {
          before[i].at[k] = running.at[k];
          running.at[k] *= spectra[i * (kQ + 1) + first + k];
        }
      }
      for (Floats& component : running.at) component = Splat(1);
      for (size_t i = degree; i-- > 0;) {
        for (size_t k = 0; k < kAtOnce; ++k) {
          Floats& component = spectra[i * (kQ + 1) + first + k];
          const Floats own = component;
          component = running.at[k] * before[i].at[k];
          running.at[k] *= own;
        }
      }
    }
  }

  // Returns the variable's belief.
  HWY_NOINLINE const Pmf<kQ>& Receive(int v) {
    const std::span<const int> edges = code().variable_edges(v);
    const auto prior = this->PriorOf(v);
    for (size_t x = 0; x < kQ; ++x) Before(0).at[x] = prior(x);
    for (size_t i = 0; i < edges.size(); ++i) {
      const Floats* spectrum = SpectrumOf(edges[i]);
      const uint8_t* slots = SlotsOf(edges[i]);
      Floats* incoming = Incoming(i);
      Floats largest = Splat(0);
      Transform<kQ>(
          work(), [=](size_t j) HWY_ATTR { return spectrum[slots[j]]; },
          [&](size_t x, Floats weight) HWY_ATTR {
            incoming[x] = weight;
            largest = hn::Max(largest, weight);
          });
      const Floats least = largest * Splat(floor_);
      const Floats* before = Before(i).at;
      Floats* after = Before(i + 1).at;
      for (size_t x = 0; x < kQ; ++x) {
        const Floats weight = hn::Max(incoming[x], least);
        incoming[x] = weight;
        after[x] = before[x] * weight;
      }
    }
    return Before(edges.size());
  }

  HWY_NOINLINE void Send(int v) {
    const std::span<const int> edges = code().variable_edges(v);
    for (size_t i = edges.size(); i-- > 0;) {
      Floats* spectrum = SpectrumOf(edges[i]);
      const uint8_t* slots = SlotsOf(edges[i]);
      const auto store = [=](size_t j, Floats value) HWY_ATTR { spectrum[slots[j]] = value; };
      const Floats* before = Before(i).at;
      if (i + 1 == edges.size()) {
        ToSpectrum([=](size_t x) HWY_ATTR { return before[x]; }, store);
        continue;
      }
      const Floats* later = Incoming(i + 1);
      ToSpectrum([=](size_t x) HWY_ATTR { return before[x] * later[x]; }, store);
      if (i > 0) scratch_[2 * i + 1].Multiply(scratch_[2 * i + 3]);
    }
  }

  float floor_;
  std::vector<uint8_t> slots_;
  AlignedVector<float> spectra_;
  AlignedVector<float> of_check_;
  AlignedVector<Pmf<kQ>> scratch_;
};

}  // namespace

std::unique_ptr<LaneDecoder> NewLargeFieldQspa(const LanePlan& plan) {
  constexpr int kSmallest = 16;
  if (plan.code.q() < kSmallest || plan.extrinsics ||
      static_cast<size_t>(plan.code.max_variable_degree()) > kSafeDegree)
    return nullptr;
  return NewForField<LargeFieldQspa, kSmallest>(plan);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(NewLargeFieldQspa);

std::unique_ptr<LaneDecoder> MakeLargeFieldQspa(const LanePlan& plan) {
  return HWY_DYNAMIC_DISPATCH(NewLargeFieldQspa)(plan);
}

}  // namespace subfloor
#endif
