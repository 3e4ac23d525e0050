// Flooding binary sum-product, along the circulants of one frame.
#include <array>
#include <numeric>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "worker/decoder/binary/circulant_sum_product.cc"
#include "hwy/foreach_target.h"
#include "worker/decoder/binary/circulant_decoder-inl.h"
#include "worker/decoder/binary/ratio_check-inl.h"

HWY_BEFORE_NAMESPACE();
namespace subfloor::HWY_NAMESPACE {
namespace {

struct RatioTotals {
  using Total = float;
  static constexpr int kLanes = kFloatLanes;
  static constexpr int kParts = 1;
  static HWY_INLINE LaneSet Wrong(const float* totals) {
    return BitsOfMask(FloatTag(), LoadFloats(totals) >= Splat(1));
  }
  static size_t PlaceOf(size_t lane) { return lane; }
};

// The messages of a block make a ring too, in the order of its checks.
class CirculantSumProduct final : public CirculantDecoder<RatioTotals> {
 public:
  CirculantSumProduct(const LanePlan& plan, const CirculantLayout& given)
      : CirculantDecoder(plan, given),
        least_error_(LeastError(plan.settings)),
        // An odd number of cache lines, so that a row's rings do not share cache sets.
        block_((RoundUp(static_cast<int>(given.ring()), kInLine) | kInLine)),
        messages_(given.array().blocks.size() * block_, 1),
        scratch_(size_t{2} * kLanes * plan.code.max_check_degree()),
        degrees_(given.array().columns) {
    std::vector<size_t> rings(given.array().blocks.size());
    size_t next = 0;
    for (int row = 0; row < given.array().rows; ++row) {
      for (const int block : given.row_blocks(row)) rings[block] = block_ * next++;
    }
    for (const CirculantArray::Block& block : given.array().blocks) ++degrees_[block.column];
    for (size_t column = 0, first_block = 0; column < degrees_.size(); ++column) {
      const size_t end_block = first_block + degrees_[column];
      for (int first = 0; first < z(); first += kLanes) {
        for (size_t block = first_block; block < end_block; ++block)
          sources_.push_back(rings[block] +
                             (first + z() - given.array().blocks[block].shift) % z());
      }
      first_block = end_block;
    }
  }

  void Iterate(LaneSet fresh, Decisions& decisions) override {
    if (fresh != 0) {
      LoadErrors();
      UpdateChecks([](Floats error, const float* /*old*/) HWY_ATTR { return error; });
    } else {
      UpdateChecks([](Floats total, const float* old)
                       HWY_ATTR { return SignedError(total, LoadFloats(old)); });
    }
    UpdateVariables();
    decisions.verdict = Judge();
    if (!wants_margins()) return;
    Floats worst = Splat(0);
    ForEachReleased([&](const float* totals, int count) HWY_ATTR {
      for (int i = 0; i < count; i += kLanes) {
        const auto counted = hn::FirstN(FloatTag(), std::min(kLanes, count - i));
        worst = hn::Max(worst, hn::IfThenElseZero(counted, LoadFloats(totals + i)));
      }
    });
    decisions.margins[0] = MarginOfRatio(hn::GetLane(hn::MaxOfLanes(FloatTag(), worst)));
  }

  bool Digest(std::span<uint64_t> by_lane) const override {
    std::array<uint64_t, kLanes> parts{};
    DigestLanes(
        FloatTag(), degrees_.size() * layout().ring() / kLanes,
        [totals = Ring(0)](size_t i) HWY_ATTR { return LoadFloats(totals + i * kLanes); }, parts);
    by_lane[0] = std::reduce(parts.begin(), parts.end());
    return true;
  }

  void CopyState(int /*lane*/, std::vector<std::byte>& state) const override {
    state.clear();
    AppendState(messages_.data(), messages_.size(), 1, state);
  }

 private:
  static constexpr int kInLine = kMaxVectorBytes / sizeof(float);

  const float* PriorsOf(int column) { return reinterpret_cast<float*>(input(0)) + column * z(); }

  // A variable's first messages are all alike, so its total stands for their error probability.
  void LoadErrors() {
    for (int column = 0, size = z(); column < std::ssize(degrees_); ++column) {
      const float* priors = PriorsOf(column);
      float* ring = Ring(column);
      for (int i = 0; i < size; i += kLanes)
        StoreFloats(SignedError(LoadFloats(priors + i), Splat(1)), ring + i);
      Close(ring, size);
    }
  }

  template <class Error>
  HWY_NOINLINE void UpdateChecks(const Error error) {
    const Floats least_error = Splat(least_error_);
    const float* totals = Ring(0);
    float* scratch = scratch_.data();
    const size_t block = block_;
    const bool large = messages_.size() * sizeof(float) > kCacheBytes;
    float* rings = messages_.data();
    for (int row = 0; row < layout().array().rows; ++row) {
      const size_t degree = layout().degree(row);
      for (int group = 0; group < layout().groups_in_row(); ++group) {
        const uint32_t* places = layout().places(row, group).data();
        float* messages = rings + group * kLanes;
        UpdateByErrors(
            degree, least_error, scratch,
            [=](size_t i)
                HWY_ATTR { return error(LoadFloats(totals + places[i]), messages + i * block); },
            [=](size_t i, Floats message) HWY_ATTR {
              // There are more streams than the processor follows by itself.
              if (large) {
                __builtin_prefetch(messages + i * block + 2 * kInLine);
                __builtin_prefetch(totals + places[i] + 2 * kInLine);
              }
              StoreFloats(message, messages + i * block);
            });
      }
      for (size_t i = 0; i < degree; ++i, rings += block) Close(rings, z());
    }
  }

  HWY_NOINLINE void UpdateVariables() {
    const uint32_t* sources = sources_.data();
    for (int column = 0; column < std::ssize(degrees_); ++column) {
      const size_t degree = degrees_[column];
      if (degree == 3) {
        UpdateColumn(column, std::integral_constant<size_t, 3>(), sources);
      } else if (degree == 4) {
        UpdateColumn(column, std::integral_constant<size_t, 4>(), sources);
      } else {
        UpdateColumn(column, degree, sources);
      }
      sources += degree * layout().groups_in_row();
    }
  }

  template <class Degree>
  HWY_INLINE void UpdateColumn(int column, Degree degree, const uint32_t* sources) {
    const float* messages = messages_.data();
    const float* priors = PriorsOf(column);
    float* ring = Ring(column);
    const int size = z();
    for (int first = 0; first < size; first += kLanes, sources += degree) {
      Product product =
          ProductOf(degree, [=](size_t i) HWY_ATTR { return LoadFloats(messages + sources[i]); });
      product.Multiply(LoadFloats(priors + first));
      StoreFloats(product.Ratio(), ring + first);
    }
    Close(ring, size);
  }

  float least_error_;
  size_t block_;                   // From one ring of messages to the next.
  AlignedVector<float> messages_;  // From the checks, row by row.
  AlignedVector<float> scratch_;
  std::vector<size_t> degrees_;    // By block column.
  std::vector<uint32_t> sources_;  // Where the messages to each vector of variables lie.
};

}  // namespace

std::unique_ptr<LaneDecoder> NewCirculantSumProduct(const LanePlan& plan) {
  // Where the lanes would outgrow the cache, a vector that is half empty is still faster.
  const double least_fill = plan.code.edges() * sizeof(Floats) > 2 * kCacheBytes ? 0.5 : 0.75;
  const auto layout = CirculantLayout::Of(plan.code, kFloatLanes, least_fill);
  return layout ? std::make_unique<CirculantSumProduct>(plan, *layout) : nullptr;
}

}  // namespace subfloor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace subfloor {

HWY_EXPORT(NewCirculantSumProduct);

std::unique_ptr<LaneDecoder> MakeCirculantSumProduct(const LanePlan& plan) {
  return HWY_DYNAMIC_DISPATCH(NewCirculantSumProduct)(plan);
}

}  // namespace subfloor
#endif
