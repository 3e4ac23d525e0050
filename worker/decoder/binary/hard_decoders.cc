// Decoders that see only hard decisions. A word holds one bit of each of 64 frames, and a set bit
// is a wrong one.
#include <algorithm>
#include <bit>
#include <stdexcept>

#include "worker/decoder/lane_decoder.h"
#include "worker/simd/aligned.h"

namespace subfloor {
namespace {

constexpr int kHardLanes = std::numeric_limits<LaneSet>::digits;

// A small count in each lane.
class LaneCounts {
 public:
  explicit LaneCounts(int most) : at_least_(most + 1) {}

  void Clear() { added_ = 0; }
  void Add(LaneSet lanes) {
    at_least_[++added_] = 0;
    for (int count = added_; count > 1; --count) at_least_[count] |= at_least_[count - 1] & lanes;
    at_least_[1] |= lanes;
  }
  LaneSet AtLeast(int count) const {
    if (count < 1) return ~LaneSet{0};
    return count <= added_ ? at_least_[count] : 0;
  }
  int most() const { return added_; }

 private:
  std::vector<LaneSet> at_least_;
  int added_ = 0;
};

class HardDecoder : public LaneDecoder {
 public:
  int lanes() const final { return kHardLanes; }
  std::byte* input(int lane) final { return reinterpret_cast<std::byte*>(&rows_[lane * row_]); }

  void Iterate(LaneSet fresh, Decisions& decisions) final {
    for (LaneSet rest = fresh; rest != 0; rest &= rest - 1) {
      const int lane = std::countr_zero(rest);
      const float* llrs = &rows_[lane * row_];
      for (size_t v = 0; v < received_.size(); ++v)
        received_[v] = (received_[v] & ~(LaneSet{1} << lane)) | LaneSet{llrs[v] <= 0} << lane;
    }
    for (size_t v = 0; v < decided_.size(); ++v)
      decided_[v] = (decided_[v] & ~fresh) | (received_[v] & fresh);
    Update(fresh);
    decisions.count = 0;
    for (int v = 0; v < code_.n(); ++v) {
      decisions.variables[decisions.count] = v;
      decisions.planes[decisions.count] = decided_[v];
      decisions.count += decided_[v] != 0 ? 1 : 0;
    }
    if (wants_margins_) SetMargins(decisions);
  }

  bool Beliefs(int lane, std::span<double> llrs) const final {
    for (size_t v = 0; v < llrs.size(); ++v) llrs[v] = (decided_[v] >> lane & 1) != 0 ? -1 : 1;
    return true;
  }

  // CheckDecoder refuses the settings that would lead to these.
  void Extrinsics(int /*lane*/, Range /*variables*/, float* /*weights*/) const final { Unserved(); }
  void Begin(const Stretch& /*first*/) final { Unserved(); }
  void Hold(LaneSet /*lanes*/) final { Unserved(); }
  void Slide(const Stretch& /*next*/) final { Unserved(); }

 protected:
  explicit HardDecoder(const LanePlan& plan)
      : code_(plan.code),
        threshold_(plan.settings.flip_threshold),
        received_(code_.n()),
        decided_(code_.n()),
        sums_(code_.checks()),
        counts_(code_.max_variable_degree() + 1),
        wants_margins_(plan.margins),
        released_(plan.stretches.front().released),
        row_(InputFormat(plan.code, plan.settings).stride),
        rows_(kHardLanes * row_) {}

  // One iteration. In the fresh lanes the decisions are the channel's.
  virtual void Update(LaneSet fresh) = 0;

  // Of `checks` that may vote against a bit: how many it takes.
  int Needed(int checks) const {
    return std::clamp(threshold_.value_or(checks / 2 + 1), 1, std::max(1, checks));
  }

  void SumDecisions() {
    for (int check = 0; check < code_.checks(); ++check) {
      LaneSet sum = 0;
      for (const int v : code_.check_variables(check)) sum ^= decided_[v];
      sums_[check] = sum;
    }
  }

  void CountUnsatisfied(int variable) {
    counts_.Clear();
    for (const int check : code_.variable_checks(variable)) counts_.Add(sums_[check]);
  }

  // NOLINTBEGIN(*-non-private-member-variables-in-classes): the three rules are all in this file
  const Code& code_;
  std::optional<int> threshold_;
  std::vector<LaneSet> received_;
  std::vector<LaneSet> decided_;
  std::vector<LaneSet> sums_;  // By check.
  LaneCounts counts_;
  // NOLINTEND(*-non-private-member-variables-in-classes)

 private:
  [[noreturn]] static void Unserved() {
    throw std::logic_error("a hard decoder has no soft output and no window");
  }

  // With no beliefs to go by, a frame is further from right the more wrong bits it has.
  void SetMargins(Decisions& decisions) const {
    decisions.margins.fill(1);
    for (int i = 0; i < decisions.count; ++i) {
      if (!released_.Holds(decisions.variables[i])) continue;
      for (LaneSet rest = decisions.planes[i]; rest != 0; rest &= rest - 1)
        --decisions.margins[std::countr_zero(rest)];
    }
  }

  bool wants_margins_;
  Range released_;
  size_t row_;
  AlignedVector<float> rows_;
};

// A variable sends its channel value unless enough of its other checks say otherwise. It decides by
// the majority of all its checks and the channel, which wins a tie.
//
// With votes among the checks alone, it decides by their majority, and a message needs more than
// half of all its checks from among the others. The check that gets the message breaks a tie.
class GallagerB final : public HardDecoder {
 public:
  explicit GallagerB(const LanePlan& plan)
      : HardDecoder(plan),
        checks_alone_(plan.settings.algorithm == Algorithm::kGallagerBMajority),
        messages_(plan.code.edges()) {}

 private:
  void Update(LaneSet fresh) override {
    for (int check = 0; check < code_.checks(); ++check) {
      LaneSet sum = 0;
      for (int edge = code_.first_edge(check); edge < code_.end_edge(check); ++edge)
        sum ^= messages_[edge] =
            (messages_[edge] & ~fresh) | (received_[code_.variable(edge)] & fresh);
      sums_[check] = sum;
    }
    for (int v = 0; v < code_.n(); ++v) {
      const auto against = [&](int edge) {
        return sums_[code_.check(edge)] ^ messages_[edge] ^ received_[v];
      };
      counts_.Clear();
      for (const int edge : code_.variable_edges(v)) counts_.Add(against(edge));
      const int degree = code_.variable_degree(v);
      const int beyond_channel = (degree + 1) / 2 + 1;
      decided_[v] = received_[v] ^ counts_.AtLeast(checks_alone_ ? degree / 2 + 1 : beyond_channel);
      // The votes that it takes when the edge's own check is not against, and when it is.
      const int without = checks_alone_ ? degree / 2 + 1 : Needed(degree - 1);
      const int with = checks_alone_ ? beyond_channel : without + 1;
      for (const int edge : code_.variable_edges(v))
        messages_[edge] =
            received_[v] ^ (counts_.AtLeast(with) | (counts_.AtLeast(without) & ~against(edge)));
    }
  }

  bool checks_alone_;
  std::vector<LaneSet> messages_;  // To the checks.
};

class BitFlipper final : public HardDecoder {
 public:
  explicit BitFlipper(const LanePlan& plan) : HardDecoder(plan) {}

 private:
  void Update(LaneSet /*fresh*/) override {
    SumDecisions();
    for (int v = 0; v < code_.n(); ++v) {
      CountUnsatisfied(v);
      decided_[v] ^= counts_.AtLeast(Needed(code_.variable_degree(v)));
    }
  }
};

// A bit's energy is its unsatisfied checks, and one more if it differs from the channel's value.
// All the bits with the highest energy of the frame are flipped.
class GradientBitFlipper final : public HardDecoder {
 public:
  explicit GradientBitFlipper(const LanePlan& plan)
      : HardDecoder(plan), reached_(plan.code.max_variable_degree() + 3) {}

 private:
  void CountEnergy(int variable) {
    CountUnsatisfied(variable);
    counts_.Add(decided_[variable] ^ received_[variable]);
  }

  void Update(LaneSet /*fresh*/) override {
    SumDecisions();
    std::ranges::fill(reached_, 0);
    for (int v = 0; v < code_.n(); ++v) {
      CountEnergy(v);
      for (int energy = 1; energy <= counts_.most(); ++energy)
        reached_[energy] |= counts_.AtLeast(energy);
    }
    for (int v = 0; v < code_.n(); ++v) {
      CountEnergy(v);
      LaneSet highest = 0;
      for (int energy = 1; energy <= counts_.most(); ++energy)
        highest |= counts_.AtLeast(energy) & ~reached_[energy + 1];
      decided_[v] ^= highest;
    }
  }

  std::vector<LaneSet> reached_;  // By energy: the lanes where some bit has that much.
};

}  // namespace

std::unique_ptr<LaneDecoder> MakeGallagerB(const LanePlan& plan) {
  return std::make_unique<GallagerB>(plan);
}

std::unique_ptr<LaneDecoder> MakeBitFlipper(const LanePlan& plan) {
  return std::make_unique<BitFlipper>(plan);
}

std::unique_ptr<LaneDecoder> MakeGradientBitFlipper(const LanePlan& plan) {
  return std::make_unique<GradientBitFlipper>(plan);
}

}  // namespace subfloor
