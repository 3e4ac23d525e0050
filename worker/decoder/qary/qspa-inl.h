// What the q-ary sum-product decoders share. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_QSPA_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_QSPA_INL_H_
#undef SUBFLOOR_WORKER_DECODER_QSPA_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_QSPA_INL_H_
#endif

#include <bit>
#include <cmath>
#include <vector>

#include "worker/decoder/lane_decoder-inl.h"
#include "worker/decoder/qary/pmf-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// A prior and this many clipped messages multiply within the range of a float.
inline constexpr size_t kSafeDegree = 5;

inline float FloorOf(const LanePlan& plan) {
  return static_cast<float>(std::exp(-EffectiveClip(plan.settings, plan.code.q())));
}

// slots[label * q + j] + 1 is where component j of the spectrum of x lies in that of label * x.
inline std::vector<uint8_t> SpectrumSlots(const Field& field) {
  std::vector<uint8_t> slots(static_cast<size_t>(field.q()) * field.q());
  for (int label = 1; label < field.q(); ++label) {
    for (int k = 1; k < field.q(); ++k) {
      int j = 0;
      for (int bit = 0; bit < field.bits(); ++bit) {
        j |= std::popcount(static_cast<unsigned>(k & field.Multiply(label, 1 << bit))) % 2 << bit;
      }
      slots[label * field.q() + j] = k - 1;
    }
  }
  return slots;
}

// A check over GF(2^s) multiplies the Hadamard spectra of its messages, and an edge's label
// permutes a spectrum. A stored spectrum has kWidth vectors, in the check's order.
template <size_t kQ>
class SpectrumCheck {
 public:
  static constexpr size_t kWidth = kQ - 1;

  explicit SpectrumCheck(const Code& code)
      : slots_(SpectrumSlots(code.field())),
        before_(kWidth * kFloatLanes * code.max_check_degree()) {}

  HWY_INLINE const uint8_t* SlotsOf(Symbol label) const { return &slots_[label * kQ]; }

  HWY_INLINE void Send(Pmf<kQ> weights, Symbol label, float* spectrum) const {
    const uint8_t* slots = SlotsOf(label);
    weights.ToSpectrum();
    for (size_t j = 1; j < kQ; ++j) Put(weights.at[j], spectrum, slots[j]);
  }

  HWY_INLINE Pmf<kQ> Receive(const float* spectrum, Symbol label, Floats floor) const {
    const uint8_t* slots = SlotsOf(label);
    Pmf<kQ> weights;
    for (size_t j = 1; j < kQ; ++j) weights.at[j] = Get(spectrum, slots[j]);
    weights.ToWeights(floor);
    return weights;
  }

  // Replaces each of a check's spectra by the product of the others.
  HWY_INLINE void CombineOthers(float* spectra, size_t degree) {
    CombineOthers(spectra, degree, [](size_t /*component*/, Floats held) HWY_ATTR { return held; });
  }

  // The same, with heard(its number, its value) in place of each component.
  template <class Heard>
  HWY_INLINE void CombineOthers(float* spectra, size_t degree, const Heard& heard) {
    float* before = before_.data();
    Floats running[kWidth];
    for (Floats& component : running) component = Splat(1);
    for (size_t at = 0; at < degree * kWidth; at += kWidth) {
      for (size_t k = 0; k < kWidth; ++k) {
        const Floats own = heard(at + k, Get(spectra, at + k));
        Put(own, spectra, at + k);
        Put(running[k], before, at + k);
        running[k] *= own;
      }
    }
    for (Floats& component : running) component = Splat(1);
    for (size_t at = degree * kWidth; at > 0;) {
      at -= kWidth;
      for (size_t k = 0; k < kWidth; ++k) {
        const Floats own = Get(spectra, at + k);
        Put(running[k] * Get(before, at + k), spectra, at + k);
        running[k] *= own;
      }
    }
  }

 private:
  static HWY_INLINE Floats Get(const float* array, size_t i) {
    return LoadFloats(array + i * kFloatLanes);
  }
  static HWY_INLINE void Put(Floats value, float* array, size_t i) {
    StoreFloats(value, array + i * kFloatLanes);
  }

  std::vector<uint8_t> slots_;
  AlignedVector<float> before_;
};

// Priors and decisions. A prior is stored relative to its value 0.
template <size_t kQ>
class SymbolDecoder : public LaneDecoderBase<float> {
 protected:
  static constexpr size_t kBits = std::bit_width(kQ - 1);

  explicit SymbolDecoder(const LanePlan& plan)
      : LaneDecoderBase(plan), priors_(ByVariable(kQ - 1)) {}

  void Load(hn::Mask<D> restart, Range variables) override {
    float* priors = priors_.data();
    for (size_t plane = 0; plane < kQ - 1; ++plane) {
      ForEachInput(plane, variables, [=](size_t v, Floats ratio) HWY_ATTR {
        PutWhere(restart, ratio, priors, v * (kQ - 1) + plane);
      });
    }
  }

  HWY_INLINE Pmf<kQ> Prior(size_t v, float of_zero = 1) const {
    Pmf<kQ> prior;
    prior.at[0] = Splat(of_zero);
    for (size_t x = 1; x < kQ; ++x) prior.at[x] = Get(priors_.data(), v * (kQ - 1) + x - 1);
    return prior;
  }

  // The same as a function of the value.
  HWY_INLINE auto PriorOf(size_t v) const {
    const float* others = priors_.data() + v * (kQ - 1) * kLanes;
    return [others](size_t x) HWY_ATTR { return x == 0 ? Splat(1) : Get(others, x - 1); };
  }

  HWY_INLINE void SetPrior(hn::Mask<D> lanes, size_t v, size_t x, Floats value) {
    PutWhere(lanes, value, priors_.data(), v * (kQ - 1) + x - 1);
  }

  static HWY_INLINE void Decide(int v, const Pmf<kQ>& belief, Decisions& decisions) {
    const Floats rival = belief.template Largest<1>();
    const LaneSet open = BitsOfMask(D(), rival >= belief.at[0]);
    if (HWY_LIKELY(open == 0)) return;
    Floats likeliest = Splat(0);
    Floats value = Splat(kQ);
    HWY_UNROLL(4)
    for (size_t x = kQ - 1; x > 0; --x) {
      value -= Splat(1);
      likeliest = hn::IfThenElse(belief.at[x] == rival, value, likeliest);
    }
    const Ints symbols = hn::ConvertTo(IntTag(), likeliest);
    for (size_t bit = 0; bit < kBits; ++bit) {
      decisions.planes[decisions.count * kBits + bit] =
          open & BitsOfMask(IntTag(), hn::TestBit(symbols, SplatInt(1 << bit)));
    }
    decisions.variables[decisions.count++] = v;
  }

  // The likeliest wrong value's weight over that of the value sent.
  static HWY_INLINE Floats RivalRatio(const Pmf<kQ>& belief) {
    return belief.template Largest<1>() / hn::Max(belief.at[0], Splat(1e-37F));
  }

  static void CopyLane(const Pmf<kQ>& from, int lane, float* to) {
    for (size_t x = 0; x < kQ; ++x) to[x] = LaneOf(D(), from.at[x], lane);
  }

 private:
  const LaneState<float>& priors_;
};

// Decoder<q> for the q of the plan, which is a power of two from kQ up.
template <template <size_t> class Decoder, size_t kQ = 4>
std::unique_ptr<LaneDecoder> NewForField(const LanePlan& plan) {
  if constexpr (kQ < 256) {
    if (plan.code.q() != kQ) return NewForField<Decoder, 2 * kQ>(plan);
  }
  return std::make_unique<Decoder<kQ>>(plan);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
