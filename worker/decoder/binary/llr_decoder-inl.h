// Binary decoding on LLRs, with any rule at the checks. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_LLR_DECODER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_LLR_DECODER_INL_H_
#undef SUBFLOOR_WORKER_DECODER_LLR_DECODER_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_LLR_DECODER_INL_H_
#endif

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

#include "worker/decoder/lane_decoder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// Arithmetic on LLRs of type T: floats, or steps of a fixed-point format.
template <typename T>
struct Llrs {
  using D = hn::ScalableTag<T>;
  using V = hn::Vec<D>;
  static constexpr bool kFloat = std::is_floating_point_v<T>;
  static constexpr size_t kLanes = hn::MaxLanes(D());

  static HWY_INLINE V Get(const T* array, size_t i) { return hn::Load(D(), array + i * kLanes); }
  static HWY_INLINE void Put(V value, T* array, size_t i) {
    hn::Store(value, D(), array + i * kLanes);
  }

  static T InUnits(double llr, const DecoderSettings& settings) {
    return static_cast<T>(settings.fixed ? settings.fixed->Quantise(llr) : llr);
  }

  // Fixed point saturates at the same size on both sides, or the all-zero word would be special.
  static HWY_INLINE V Symmetric(V x) {
    return hn::Max(x, hn::Set(D(), -std::numeric_limits<T>::max()));
  }
  static HWY_INLINE V Plus(V a, V b) {
    if constexpr (kFloat) {
      return a + b;
    } else {
      return Symmetric(hn::SaturatedAdd(a, b));
    }
  }
  static HWY_INLINE V Minus(V a, V b) {
    if constexpr (kFloat) {
      return a - b;
    } else {
      return Symmetric(hn::SaturatedSub(a, b));
    }
  }

  // `value`, negated where the sign bit of `sign` is set.
  static HWY_INLINE V WithSign(V value, V sign) {
    if constexpr (kFloat) {
      return value ^ (sign & hn::SignBit(D()));
    } else {
      return hn::IfNegativeThenElse(sign, hn::Neg(value), value);
    }
  }

  static HWY_INLINE hn::Mask<D> IsWrong(V total) {
    if constexpr (kFloat) {
      return total <= hn::Zero(D());
    } else {
      return total < hn::Set(D(), 1);
    }
  }
};

// A Rule has Update(degree, incoming, outgoing). It takes each of a check's messages once from
// incoming(i), and then gives each answer to outgoing(i, that message, the answer).
// A general one also has Begin(fresh lanes) for each iteration, Input(LLR) and Weighted(input) for
// the channel's values, Look(variables, totals) before each check, and limit() for the totals.
template <typename T, class Rule>
class LlrDecoder final : public LaneDecoderBase<T> {
  using Base = LaneDecoderBase<T>;
  using Base::code, Base::Get, Base::Put, Base::PutWhere;
  using typename Base::D, typename Base::V;
  using L = Llrs<T>;
  static constexpr bool kGeneral = requires(Rule rule) { rule.limit(); };

 public:
  explicit LlrDecoder(const LanePlan& plan)
      : Base(plan),
        layered_(plan.settings.schedule == Schedule::kLayered),
        degree_(plan.code.regular() ? plan.code.max_variable_degree() : 0),
        weighs_(!plan.settings.channel_weights.empty()),
        step_(plan.settings.fixed ? plan.settings.fixed->step() : 1),
        rule_(plan),
        totals_(this->ByVariable(1)),
        inputs_(this->ByVariable(weighs_ ? 1 : 0)),
        priors_(this->ByVariable(layered_ && !weighs_ ? 0 : 1)),
        messages_(this->ByEdge(1, 0)) {}

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    Update(fresh, decisions);
    if (!this->wants_margins()) return;
    const Range released = this->stretch().released;
    const T* totals = totals_.data();
    V least = Get(totals, released.first);
    for (int v = released.first; v < released.end; ++v) least = hn::Min(least, Get(totals, v));
    Base::SetMargins(least, decisions,
                     [this](T total) { return static_cast<float>(step_ * total); });
  }

  void Extrinsics(int lane, Range variables, float* weights) const override {
    for (int v = variables.first; v < variables.end; ++v) {
      SetWeights(step_ * LaneOf(D(), Sum(messages_.data(), code().variable_edges(v)), lane),
                 weights + 2 * v);
    }
  }

  bool Beliefs(int lane, std::span<double> llrs) const override {
    for (size_t v = 0; v < llrs.size(); ++v)
      llrs[v] = step_ * LaneOf(D(), Get(totals_.data(), v), lane);
    return true;
  }

  std::vector<double> Messages(int lane) const override {
    std::vector<double> llrs(code().edges());
    for (size_t edge = 0; edge < llrs.size(); ++edge)
      llrs[edge] = step_ * LaneOf(D(), Get(messages_.data(), edge), lane);
    return llrs;
  }

  bool Digest(std::span<uint64_t> by_lane) const override {
    if constexpr (kGeneral) return false;
    Base::DigestVariables(totals_.data(), by_lane);
    return true;
  }

  void CopyState(int lane, std::vector<std::byte>& state) const override {
    state.clear();
    AppendState(totals_.data() + lane, code().n(), Base::kLanes, state);
    AppendState(messages_.data() + lane, code().edges(), Base::kLanes, state);
  }

 private:
  T limit() const {
    if constexpr (kGeneral) return rule_.limit();
    return 0;
  }
  static HWY_INLINE V Limited(V total, [[maybe_unused]] T limit) {
    if constexpr (kGeneral)
      return hn::Min(hn::Max(total, hn::Set(D(), static_cast<T>(-limit))), hn::Set(D(), limit));
    return total;
  }

  void Update(LaneSet fresh, Decisions& decisions) {
    if constexpr (kGeneral) rule_.Begin(fresh);
    const auto restart = MaskOfBits(D(), fresh);
    if (fresh != 0) Load(restart, this->stretch().variables);
    if constexpr (kGeneral) {
      if (weighs_) Reweigh();
    }
    T* totals = totals_.data();
    if (layered_) {
      UpdateChecks<true>(restart);
      this->DecideBits(decisions, [totals](int v) HWY_ATTR { return L::IsWrong(Get(totals, v)); });
      return;
    }
    UpdateChecks<false>(restart);
    if (degree_ == 3) return UpdateVariables<3>(decisions);
    degree_ == 4 ? UpdateVariables<4>(decisions) : UpdateVariables<0>(decisions);
  }

  // Each total exchanges the channel's value at the last weight for that at the present one.
  void Reweigh() {
    T* totals = totals_.data();
    T* priors = priors_.data();
    const T* inputs = inputs_.data();
    const T most = limit();
    for (int v = 0, n = code().n(); v < n; ++v) {
      const V weighted = rule_.Weighted(Get(inputs, v));
      Put(Limited(L::Plus(Get(totals, v), weighted - Get(priors, v)), most), totals, v);
      Put(weighted, priors, v);
    }
  }

  static HWY_INLINE V Sum(const T* messages, std::span<const int> edges) {
    V sum = hn::Zero(D());
    for (const int edge : edges) sum += Get(messages, edge);
    return sum;
  }

  void Load(hn::Mask<D> restart, Range variables) override {
    T* totals = totals_.data();
    T* priors = priors_.data();
    const bool has_priors = !layered_ || weighs_;
    this->ForEachInput(0, variables,
                       [&, restart, totals, priors, has_priors](size_t v, V llr) HWY_ATTR {
                         if constexpr (kGeneral) {
                           llr = rule_.Input(llr);
                           if (weighs_) PutWhere(restart, llr, inputs_.data(), v);
                         }
                         PutWhere(restart, llr, totals, v);
                         if (has_priors) PutWhere(restart, llr, priors, v);
                       });
  }

  // kDegree is the degree of every variable, or 0 for any.
  template <size_t kDegree>
  HWY_NOINLINE void UpdateVariables(Decisions& decisions) {
    T* totals = totals_.data();
    const T* priors = priors_.data();
    const T* messages = messages_.data();
    const Code& graph = code();
    const int* all_edges = graph.variable_edges(0).data();
    const T most = limit();
    this->DecideBits(decisions, [=, &graph](int v) HWY_ATTR {
      const std::span<const int> edges =
          kDegree != 0 ? std::span(all_edges + v * kDegree, kDegree) : graph.variable_edges(v);
      const V total = Limited(L::Plus(Sum(messages, edges), Get(priors, v)), most);
      Put(total, totals, v);
      return L::IsWrong(total);
    });
  }

  template <bool kLayered>
  HWY_NOINLINE void UpdateChecks(hn::Mask<D> restart) {
    const Range checks = this->stretch().checks;
    T* totals = totals_.data();
    T* messages = messages_.data() + code().first_edge(checks.first) * Base::kLanes;
    const T most = limit();
    for (int check = checks.first; check < checks.end; ++check) {
      const std::span<const int> variables = code().check_variables(check);
      if constexpr (kGeneral) rule_.Look(variables, totals);
      rule_.Update(
          variables.size(),
          [=](size_t i) HWY_ATTR {
            return Limited(
                L::Minus(Get(totals, variables[i]), hn::IfThenZeroElse(restart, Get(messages, i))),
                most);
          },
          [=](size_t i, [[maybe_unused]] V incoming, V message) HWY_ATTR {
            Put(message, messages, i);
            if constexpr (kLayered)
              Put(Limited(L::Plus(incoming, message), most), totals, variables[i]);
          });
      messages += variables.size() * Base::kLanes;
    }
  }

  bool layered_;
  int degree_;   // Of every variable, or 0.
  bool weighs_;  // The channel has a weight.
  double step_;
  Rule rule_;
  const LaneState<T>& totals_;
  const LaneState<T>& inputs_;  // Before their weight.
  const LaneState<T>& priors_;
  const LaneState<T>& messages_;  // From the checks.
};

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
