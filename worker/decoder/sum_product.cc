// Binary sum-product on likelihood ratios P(1) / P(0).
//
// A check works on the probability p <= 1/2 that a message's hard decision is wrong: two of them
// combine to p + p' (1 - 2 p). That needs no tanh, and unlike a product of tanh values it does not
// round to certainty at an LLR of 17, which would make a floor of its own.
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/sum_product.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/lane_decoder-inl.h"
#include "worker/simd/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {
namespace {

// A product of ratios, with its exponent kept apart so that it cannot overflow.
struct Product {
  Floats mantissa;
  Ints exponent;

  HWY_INLINE void Multiply(Floats factor) {
    const Ints bits = BitsOf(mantissa * factor);
    exponent += hn::ShiftRight<23>(bits) - SplatInt(127);
    mantissa = FromBits((bits & SplatInt(0x7FFFFF)) | SplatInt(0x3F800000));
  }

  // Saturates near an LLR of 83, where the largest message can no longer tell the difference.
  HWY_INLINE Floats Ratio() const {
    const Ints limited = hn::Min(hn::Max(exponent, SplatInt(-120)), SplatInt(120));
    return FromBits(BitsOf(mantissa) + hn::ShiftLeft<23>(limited));
  }
};

HWY_INLINE Product One() { return {Splat(1), SplatInt(0)}; }

HWY_INLINE Floats CombineErrors(Floats p, Floats other) {
  return Fma(other, Fma(p, Splat(-2), Splat(1)), p);
}

class SumProductDecoder final : public LaneDecoderBase<float> {
 public:
  explicit SumProductDecoder(const LanePlan& plan)
      : LaneDecoderBase(plan),
        layered_(plan.settings.schedule == Schedule::kLayered),
        large_(most_edges() * sizeof(Floats) > kCacheBytes),
        least_error_(static_cast<float>(1 / (1 + std::exp(EffectiveClip(plan.settings, 2))))),
        totals_(ByVariable(1)),
        priors_(ByVariable(layered_ ? 0 : 1)),
        products_(ByVariable(layered_ ? 2 : 0)),
        messages_(ByEdge(1, 1)),
        scratch_(Vectors(size_t{2} * plan.code.max_check_degree())) {}

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    Update(fresh, decisions);
    if (!wants_margins()) return;
    const float* totals = totals_.data();
    Floats largest = Splat(0);
    for (int v = stretch().released.first; v < stretch().released.end; ++v)
      largest = hn::Max(largest, Get(totals, v));
    SetMargins(largest, decisions, MarginOfRatio);
  }

  void Extrinsics(int lane, Range variables, float* weights) const override {
    for (int v = variables.first; v < variables.end; ++v) {
      const Floats ratio = ProductOf(messages_.data(), code().variable_edges(v)).Ratio();
      weights[2 * v] = 1;
      weights[2 * v + 1] = LaneOf(D(), ratio, lane);
    }
  }

 private:
  static constexpr size_t kCacheBytes = 2 << 20;
  static constexpr int kLookAhead = 12;

  void Update(LaneSet fresh, Decisions& decisions) {
    const auto restart = MaskOfBits(D(), fresh);
    if (fresh != 0) Load(restart, stretch().variables);
    float* totals = totals_.data();
    if (layered_) {
      UpdateChecks<true>(restart);
      DecideBits(decisions, [totals](int v) HWY_ATTR { return Get(totals, v) >= Splat(1); });
      return;
    }
    UpdateChecks<false>(restart);
    const float* priors = priors_.data();
    const float* messages = messages_.data();
    const Code& graph = code();
    const int end = stretch().variables.end;
    const bool large = large_;
    DecideBits(decisions, [=, &graph](int v) HWY_ATTR {
      if (large && v + kLookAhead < end) Prefetch(messages, graph.variable_edges(v + kLookAhead));
      Product product = ProductOf(messages, graph.variable_edges(v));
      product.Multiply(Get(priors, v));
      const Floats total = product.Ratio();
      Put(total, totals, v);
      return total >= Splat(1);
    });
  }

  static HWY_INLINE void Prefetch(const float* array, std::span<const int> indices) {
    for (const int index : indices) __builtin_prefetch(array + index * kLanes);
  }

  static HWY_INLINE Product ProductOf(const float* messages, std::span<const int> edges) {
    Product product = One();
    size_t i = 0;
    for (; i + 1 < edges.size(); i += 2) {
      product.Multiply(Get(messages, edges[i]) * Get(messages, edges[i + 1]));
    }
    if (i < edges.size()) product.Multiply(Get(messages, edges[i]));
    return product;
  }

  void Load(hn::Mask<D> restart, Range variables) override {
    float* totals = totals_.data();
    float* priors = priors_.data();
    float* products = products_.data();
    const bool layered = layered_;
    ForEachInput(0, variables, [=](size_t v, Floats ratio) HWY_ATTR {
      PutWhere(restart, ratio, totals, v);
      if (layered) {
        Product product = One();
        product.Multiply(ratio);
        PutWhere(restart, product.mantissa, products, 2 * v);
        PutWhere(restart, FromBits(product.exponent), products, 2 * v + 1);
      } else {
        PutWhere(restart, ratio, priors, v);
      }
    });
  }

  template <bool kLayered>
  void UpdateChecks(hn::Mask<D> restart) {
    float* totals = totals_.data();
    float* products = products_.data();
    float* scratch = scratch_.data();  // For each edge, its signed error and that of all before it.
    const Range checks = stretch().checks;
    float* messages = messages_.data() + code().first_edge(checks.first) * kLanes;
    const Floats least_error = Splat(least_error_);
    for (int check = checks.first; check < checks.end; ++check) {
      const std::span<const int> variables = code().check_variables(check);
      if (large_ && check + 1 < checks.end) Prefetch(totals, code().check_variables(check + 1));
      Floats before = Splat(0);
      Floats signs = Splat(0);
      for (size_t i = 0; i < variables.size(); ++i) {
        const Floats total = Get(totals, variables[i]);
        const Floats old = hn::IfThenElse(restart, Splat(1), Get(messages, i));
        const Floats error = hn::Min(total, old) / (total + old);
        const Floats sign = (old - total) & hn::SignBit(D());
        signs ^= sign;
        Put(error | sign, scratch, 2 * i);
        Put(before, scratch, 2 * i + 1);
        before = CombineErrors(error, before);
      }
      Floats after = Splat(0);
      for (size_t i = variables.size(); i-- > 0;) {
        const Floats own = Get(scratch, 2 * i);
        const Floats error = hn::Max(CombineErrors(Get(scratch, 2 * i + 1), after), least_error);
        const Floats right = Splat(1) - error;
        const Floats of_one = hn::IfNegativeThenElse(signs ^ own, right, error);
        const Floats message = of_one / (of_one ^ right ^ error);
        after = CombineErrors(hn::Abs(own), after);
        if constexpr (kLayered) {
          const size_t v = variables[i];
          Product product{Get(products, 2 * v), BitsOf(Get(products, 2 * v + 1))};
          product.Multiply(message / hn::IfThenElse(restart, Splat(1), Get(messages, i)));
          Put(product.mantissa, products, 2 * v);
          Put(FromBits(product.exponent), products, 2 * v + 1);
          Put(product.Ratio(), totals, v);
        }
        Put(message, messages, i);
      }
      messages += variables.size() * kLanes;
    }
  }

  bool layered_;
  bool large_;         // The messages outgrow the cache.
  float least_error_;  // The error probability at the clip.
  const LaneState<float>& totals_;
  const LaneState<float>& priors_;    // Flooding only.
  const LaneState<float>& products_;  // Layered only: each total before saturation.
  const LaneState<float>& messages_;  // From the checks.
  AlignedVector<float> scratch_;
};

}  // namespace

std::unique_ptr<LaneDecoder> NewSumProductDecoder(const LanePlan& plan) {
  return std::make_unique<SumProductDecoder>(plan);
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(NewSumProductDecoder);

std::unique_ptr<LaneDecoder> MakeSumProductDecoder(const LanePlan& plan) {
  return HWY_DYNAMIC_DISPATCH(NewSumProductDecoder)(plan);
}

}  // namespace subfloor
#endif
