#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "common/code/chain.h"
#include "common/code/code.h"
#include "common/decoder/settings.h"
#include "common/sets/classify.h"
#include "worker/decoder/input_format.h"

namespace subfloor {

// A bit for each lane.
using LaneSet = uint64_t;

// The lanes that have a wrong decision, and those of them that leave a check unsatisfied.
struct Verdict {
  LaneSet wrong = 0;
  LaneSet unsatisfied = 0;
};

// The hard decisions after an iteration, for the variables that are wrong in any lane. A tie
// between the value sent and another goes to the other.
struct Decisions {
  // A decoder of whole codes may give this alone, and then has WordOf in place of the lists.
  std::optional<Verdict> verdict;
  int count = 0;
  std::vector<int> variables;  // Ascending.
  // planes[i * symbol bits + b]: the lanes where bit b of variables[i] is wrong.
  std::vector<LaneSet> planes;
  // If the plan asked for them, for each lane: the least LLR by which any released variable favours
  // the value sent. It is positive if they are all right.
  std::array<float, std::numeric_limits<LaneSet>::digits> margins{};
};

// What a lane decoder has to be ready for.
struct LanePlan {
  const Code& code;          // It outlives the decoder.
  DecoderSettings settings;  // They have passed CheckDecoder.
  std::span<const Stretch> stretches;
  bool extrinsics = false;
  bool margins = false;
};

// Runs one frame in each SIMD lane. Any lane can start a new frame at any iteration, so no lane
// waits for another, and what one lane holds never affects another. Not thread-safe.
class LaneDecoder {
 public:
  virtual ~LaneDecoder() = default;

  virtual int lanes() const = 0;

  // Where to write the lane's next frame, in the InputFormat of the code and settings.
  virtual std::byte* input(int lane) = 0;

  // Restarts the `fresh` lanes from their inputs, then runs one iteration on the present stretch in
  // every lane. The lists in `decisions` have room for each of its variables and one more.
  virtual void Iterate(LaneSet fresh, Decisions& decisions) = 0;
  // A lane's wrong decisions, if Iterate gave only a verdict.
  virtual WrongWord WordOf(int /*lane*/) const { return {}; }
  // What the checks say of some variables of the stretch, if the plan asked for that. The weight of
  // value x goes to weights[variable * q + x].
  virtual void Extrinsics(int lane, Range variables, float* weights) const = 0;
  // The LLR of each variable of a binary code, if it holds those. Otherwise they follow from the
  // extrinsics.
  virtual bool Beliefs(int /*lane*/, std::span<double> /*llrs*/) const { return false; }
  // The LLR from the check of each edge, if it holds those in the order of the edges.
  virtual std::vector<double> Messages(int /*lane*/) const { return {}; }

  // For a whole code. If every iteration follows the same rule, it may give a digest of each lane's
  // state and return true. CopyState then gives all that the lane's next iterations depend on,
  // besides its input.
  virtual bool Digest(std::span<uint64_t> /*by_lane*/) const { return false; }
  virtual void CopyState(int /*lane*/, std::vector<std::byte>& /*state*/) const {}

  // The rest is for a sliding window, where all lanes move together.

  // Goes back to the first stretch. The next iteration has to restart the lanes in use.
  virtual void Begin(const Stretch& first) = 0;
  // Makes the next Slide go on from the present state of these lanes, whatever iterations follow.
  virtual void Hold(LaneSet lanes) = 0;
  // Keeps the messages that the two stretches share.
  virtual void Slide(const Stretch& next) = 0;
};

// The decoder for the plan, on the instruction set in use.
std::unique_ptr<LaneDecoder> MakeLaneDecoder(const LanePlan& plan);

// Its choices.
std::unique_ptr<LaneDecoder> MakeMinSumDecoder(const LanePlan& plan);
std::unique_ptr<LaneDecoder> MakeLayeredBytes(const LanePlan& plan);
std::unique_ptr<LaneDecoder> MakeSoftXorDecoder(const LanePlan& plan);
std::unique_ptr<LaneDecoder> MakeSumProductDecoder(const LanePlan& plan);
std::unique_ptr<LaneDecoder> MakeGallagerB(const LanePlan& plan);
std::unique_ptr<LaneDecoder> MakeBitFlipper(const LanePlan& plan);
std::unique_ptr<LaneDecoder> MakeGradientBitFlipper(const LanePlan& plan);
std::unique_ptr<LaneDecoder> MakeFloodingQspa(const LanePlan& plan);
std::unique_ptr<LaneDecoder> MakeGeneralQspa(const LanePlan& plan);
// Null unless the field is large, and the plan a plain one.
std::unique_ptr<LaneDecoder> MakeLargeFieldQspa(const LanePlan& plan);
// These have a single lane, and are null for a code whose circulants do not suit them.
std::unique_ptr<LaneDecoder> MakeCirculantMinSum(const LanePlan& plan);
std::unique_ptr<LaneDecoder> MakeCirculantSumProduct(const LanePlan& plan);

}  // namespace subfloor
