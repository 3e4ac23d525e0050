// Binary sum-product, with a frame in each lane.
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/binary/sum_product.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/binary/ratio_check-inl.h"
#include "worker/decoder/lane_decoder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {
namespace {

class SumProductDecoder final : public LaneDecoderBase<float> {
 public:
  explicit SumProductDecoder(const LanePlan& plan)
      : LaneDecoderBase(plan),
        layered_(plan.settings.schedule == Schedule::kLayered),
        large_(most_edges() * sizeof(Floats) > 4 * kCacheBytes),
        least_error_(LeastError(plan.settings)),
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
      const Floats ratio = ProductOver(messages_.data(), code().variable_edges(v)).Ratio();
      weights[2 * v] = 1;
      weights[2 * v + 1] = LaneOf(D(), ratio, lane);
    }
  }

  bool Digest(std::span<uint64_t> by_lane) const override {
    DigestVariables(totals_.data(), by_lane);
    return true;
  }

  void CopyState(int lane, std::vector<std::byte>& state) const override {
    state.clear();
    if (layered_) AppendState(products_.data() + lane, size_t{2} * code().n(), kLanes, state);
    AppendState(messages_.data() + lane, code().edges(), kLanes, state);
  }

 private:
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
      Product product = ProductOver(messages, graph.variable_edges(v));
      product.Multiply(Get(priors, v));
      const Floats total = product.Ratio();
      Put(total, totals, v);
      return total >= Splat(1);
    });
  }

  static HWY_INLINE void Prefetch(const float* array, std::span<const int> indices) {
    for (const int index : indices) __builtin_prefetch(array + index * kLanes);
  }

  static HWY_INLINE Product ProductOver(const float* messages, std::span<const int> edges) {
    return ProductOf(edges.size(), [=](size_t i) HWY_ATTR { return Get(messages, edges[i]); });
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
    float* scratch = scratch_.data();
    const Range checks = stretch().checks;
    float* messages = messages_.data() + code().first_edge(checks.first) * kLanes;
    const Floats least_error = Splat(least_error_);
    for (int check = checks.first; check < checks.end; ++check) {
      const std::span<const int> variables = code().check_variables(check);
      if (large_ && check + 1 < checks.end) Prefetch(totals, code().check_variables(check + 1));
      const auto old = [=](size_t i)
                           HWY_ATTR { return hn::IfThenElse(restart, Splat(1), Get(messages, i)); };
      UpdateByErrors(
          variables.size(), least_error, scratch,
          [=](size_t i) HWY_ATTR { return SignedError(Get(totals, variables[i]), old(i)); },
          [&](size_t i, Floats message) HWY_ATTR {
            if constexpr (kLayered) {
              const size_t v = variables[i];
              Product product{Get(products, 2 * v), BitsOf(Get(products, 2 * v + 1))};
              product.Multiply(message / old(i));
              Put(product.mantissa, products, 2 * v);
              Put(FromBits(product.exponent), products, 2 * v + 1);
              Put(product.Ratio(), totals, v);
            }
            Put(message, messages, i);
          });
      messages += variables.size() * kLanes;
    }
  }

  bool layered_;
  bool large_;  // The messages outgrow the cache.
  float least_error_;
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
