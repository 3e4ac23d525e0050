// What all lane decoders share. Compiled once for each target.
#if defined(SUBFLOOR_WORKER_DECODER_LANE_DECODER_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUBFLOOR_WORKER_DECODER_LANE_DECODER_INL_H_
#undef SUBFLOOR_WORKER_DECODER_LANE_DECODER_INL_H_
#else
#define SUBFLOOR_WORKER_DECODER_LANE_DECODER_INL_H_
#endif

#include <algorithm>
#include <cmath>
#include <cstring>
#include <list>

#include "worker/decoder/lane_decoder.h"
#include "worker/decoder/lane_state-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {

// The second-level cache that a core can count on.
inline constexpr size_t kCacheBytes = 512 << 10;

// The margin of a variable whose likeliest wrong value is this many times as likely.
inline float MarginOfRatio(float ratio) { return -std::log(std::clamp(ratio, 1e-37F, 1e37F)); }

// The weights of a bit's two values.
inline void SetWeights(double llr, float* weights) {
  weights[0] = 1;
  weights[1] = static_cast<float>(std::exp(-std::clamp<double>(llr, -kMaxInputLlr, kMaxInputLlr)));
}

// Fletcher's checksum of vector(0) to vector(count - 1), in each lane.
template <class D, class Vector>
HWY_INLINE void DigestLanes(D /*tag*/, size_t count, const Vector& vector,
                            std::span<uint64_t> by_lane) {
  const hn::RebindToUnsigned<D> bits;
  auto sum = hn::Zero(bits);
  auto sum_of_sums = sum;
  for (size_t i = 0; i < count; ++i) {
    sum += hn::BitCast(bits, vector(i));
    sum_of_sums += sum;
  }
  hn::TFromD<decltype(bits)> lanes[2][hn::MaxLanes(D())];
  hn::StoreU(sum, bits, lanes[0]);
  hn::StoreU(sum_of_sums, bits, lanes[1]);
  for (size_t lane = 0; lane < by_lane.size(); ++lane)
    by_lane[lane] = uint64_t{lanes[0][lane]} << 32 | lanes[1][lane];
}

// Adds `count` values that lie `stride` apart to a copy of a state.
template <typename T>
void AppendState(const T* values, size_t count, size_t stride, std::vector<std::byte>& state) {
  state.resize(state.size() + count * sizeof(T));
  std::byte* to = state.data() + state.size() - count * sizeof(T);
  for (size_t i = 0; i < count; ++i)
    std::memcpy(to + i * sizeof(T), values + i * stride, sizeof(T));
}

// Holds the frames as they arrive, one row a lane, and turns them into one vector a variable.
template <typename T>
class LaneDecoderBase : public LaneDecoder {
 public:
  using D = hn::ScalableTag<T>;
  using V = hn::Vec<D>;
  static constexpr size_t kLanes = hn::MaxLanes(D());

  int lanes() const final { return kLanes; }
  std::byte* input(int lane) final { return reinterpret_cast<std::byte*>(&rows_[lane * row_]); }

  void Begin(const Stretch& first) final {
    stretch_ = first;
    for (LaneState<T>& state : by_variable_) state.Begin(first.variables);
    for (LaneState<T>& state : by_edge_) state.Begin(EdgesOf(first.reach));
  }

  void Hold(LaneSet lanes) final {
    held_ |= lanes;
    for (LaneState<T>& state : by_variable_) state.Hold(lanes);
    for (LaneState<T>& state : by_edge_) state.Hold(lanes);
  }

  void Slide(const Stretch& next) final {
    for (LaneState<T>& state : by_variable_) state.Slide(next.variables, held_);
    for (LaneState<T>& state : by_edge_) state.Slide(EdgesOf(next.reach), held_);
    Load(hn::FirstN(D(), kLanes), {stretch_.variables.end, next.variables.end});
    stretch_ = next;
    held_ = 0;
  }

 protected:
  explicit LaneDecoderBase(const LanePlan& plan)
      : code_(plan.code),
        format_(plan.code, plan.settings),
        wants_margins_(plan.margins),
        stretch_(plan.stretches.front()),
        // An odd number of cache lines, so that the rows do not all fall in the same cache sets.
        row_((format_.bytes() | kMaxVectorBytes) / sizeof(T)),
        rows_(kLanes * row_ + kOverrun, T{1}) {
    for (const Stretch& stretch : plan.stretches) {
      most_variables_ = std::max(most_variables_, stretch.variables.size());
      most_edges_ = std::max(most_edges_, EdgesOf(stretch.reach).size());
    }
  }

  // Starts these variables from the inputs, in the lanes of the mask.
  virtual void Load(hn::Mask<D> restart, Range variables) = 0;

  const Code& code() const { return code_; }
  const Stretch& stretch() const { return stretch_; }
  Range EdgesOf(Range checks) const {
    return {code_.first_edge(checks.first), code_.first_edge(checks.end)};
  }
  size_t most_edges() const { return most_edges_; }
  bool wants_margins() const { return wants_margins_; }

  // State that lasts from one iteration to the next, and so slides with a window.
  const LaneState<T>& ByVariable(size_t width) {
    return by_variable_.emplace_back(most_variables_ + kOverrun, width, T{1});
  }
  const LaneState<T>& ByEdge(size_t width, T neutral) {
    return by_edge_.emplace_back(most_edges_, width, neutral);
  }

  // Of one vector a variable.
  void DigestVariables(const T* array, std::span<uint64_t> by_lane) const {
    DigestLanes(
        D(), code_.n(), [=](size_t v) HWY_ATTR { return Get(array, v); }, by_lane);
  }

  static AlignedVector<T> Vectors(size_t count) { return AlignedVector<T>(count * kLanes, T{1}); }
  static HWY_INLINE V Get(const T* array, size_t index) {
    return hn::Load(D(), array + index * kLanes);
  }
  static HWY_INLINE void Put(V value, T* array, size_t index) {
    hn::Store(value, D(), array + index * kLanes);
  }
  static HWY_INLINE void PutWhere(hn::Mask<D> mask, V value, T* array, size_t index) {
    Put(hn::IfThenElse(mask, value, Get(array, index)), array, index);
  }

  // Calls sink(variable, inputs of all lanes) over one plane.
  template <class Sink>
  HWY_INLINE void ForEachInput(size_t plane, Range variables, const Sink& sink) const {
    const size_t first = variables.first;
    Transpose(D(), rows_.data() + plane * format_.stride + first, row_, variables.size(),
              [first, &sink](size_t column, V inputs) HWY_ATTR { sink(first + column, inputs); });
  }

  // Fills `decisions` for a binary code from wrong(variable), a mask. Variables go in order.
  template <class Wrong>
  HWY_INLINE void DecideBits(Decisions& decisions, const Wrong& wrong) const {
    int* HWY_RESTRICT variables = decisions.variables.data();
    LaneSet* HWY_RESTRICT planes = decisions.planes.data();
    size_t count = 0;
    for (int v = stretch_.variables.first, end = stretch_.variables.end; v < end; ++v) {
      const LaneSet lanes = BitsOfMask(D(), wrong(v));
      variables[count] = v;
      planes[count] = lanes;
      count += lanes != 0 ? 1 : 0;
    }
    decisions.count = static_cast<int>(count);
  }

  // Sets each lane's margin to llr(its value in `worst`).
  template <class Llr>
  static HWY_INLINE void SetMargins(V worst, Decisions& decisions, const Llr& llr) {
    T values[kLanes];
    hn::StoreU(worst, D(), values);
    for (size_t lane = 0; lane < kLanes; ++lane) decisions.margins[lane] = llr(values[lane]);
  }

  // ForEachInput may go this many variables past the end.
  static constexpr size_t kOverrun = 16;

 private:
  const Code& code_;
  InputFormat format_;
  bool wants_margins_;
  Stretch stretch_;
  size_t row_;
  AlignedVector<T> rows_;
  int most_variables_ = 0;
  int most_edges_ = 0;
  std::list<LaneState<T>> by_variable_;
  std::list<LaneState<T>> by_edge_;
  LaneSet held_ = 0;
};

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
