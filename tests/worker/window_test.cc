#include "common/code/chain.h"
#include "common/code/circulants.h"
#include "common/recipes/recipes.h"
#include "tests/expectations.h"
#include "tests/worker/recorder.h"
#include "worker/simulate/simulator.h"

namespace subfloor {
namespace {

constexpr int kBlock = 25;
constexpr int kBlockChecks = 15;
constexpr int kPositions = 7;

Code ChainOf(int q, int memory) {
  const CirculantArray array = SeparableArray(5, {0, 1, 2}, {0, 1, 2, 3, 4});
  std::vector<int> spreading(15);
  for (int k = 0; k < 15; ++k) spreading[k] = (k + k / 5) % (memory + 1);
  return WithRandomLabels(Expand(Couple(array, spreading, kPositions)), Field(q), 1);
}

std::vector<std::pair<int, DecoderSettings>> EveryWindowDecoder() {
  std::vector<std::pair<int, DecoderSettings>> all;
  for (const Schedule schedule : {Schedule::kFlooding, Schedule::kLayered}) {
    all.push_back({2, {Algorithm::kMinSum, schedule, 4, {{4, 2}}, 0.25}});
    all.push_back({2, {Algorithm::kSoftXor, schedule, 4, {{4, 2}}}});
    for (const int q : {2, 3, 4})
      all.push_back({q, {.schedule = schedule, .iterations = 4, .clip = 8}});
  }
  return all;
}

// The word that a window of `size` blocks releases, straight from the definition.
WrongWord SlideByHand(const Code& code, const DecoderSettings& settings, int size, int memory,
                      const reference::Beliefs& channel) {
  reference::Decoder decoder(code, settings, channel);
  std::vector<Symbol> released(code.n());
  for (int t = 0; t + size <= kPositions; ++t) {
    const bool last = t + size == kPositions;
    const Range checks{t * kBlockChecks, last ? code.checks() : (t + size) * kBlockChecks};
    const Range tested{checks.first, last ? checks.end : (t + memory + 1) * kBlockChecks};
    std::vector<Symbol> word;
    for (int i = 0;
         i < settings.iterations && (i == 0 || !reference::Satisfies(code, word, tested)); ++i) {
      decoder.Iterate(checks);
      word = decoder.Decisions();
    }
    std::copy(word.begin() + t * kBlock, word.end(), released.begin() + t * kBlock);
  }
  return reference::NonZero(released);
}

TEST(Window, EqualsItsReference) {
  constexpr int kFrames = 40;
  for (const int memory : {1, 2}) {
    for (auto [q, settings] : EveryWindowDecoder()) {
      const Code code = ChainOf(q, memory);
      settings.window = 2;
      const double sigma = q == 3 ? 0.65 : 0.8;
      const Recorder first(code, settings, sigma, kFrames);
      const int size = WindowPositions(code, 2)[0].variables.size() / kBlock;
      int failures = 0;
      for (int frame = 0; frame < kFrames; ++frame) {
        EXPECT_EQ(first.traces[frame].back(),
                  SlideByHand(code, settings, size, memory, first.inputs[frame]))
            << "q = " << q << ", memory " << memory << ", frame " << frame;
        failures += first.traces[frame].back().empty() ? 0 : 1;
      }
      EXPECT_GT(failures, 3) << "q = " << q;
      OnEveryTarget([&, &settings = settings] {
        const Recorder again(code, settings, sigma, kFrames);
        EXPECT_TRUE(again.traces == first.traces && again.extrinsics == first.extrinsics);
      });
    }
  }
}

TEST(Window, AsLongAsTheChainIsBlockDecoding) {
  const std::vector<uint64_t> bounds = {0, 300};
  for (auto [q, settings] : EveryWindowDecoder()) {
    const Code code = ChainOf(q, 1);
    settings.iterations = 25;
    const AwgnChannel channel{q == 3 ? 0.7 : 0.85};
    const Tally block = Simulate(code, {channel, settings, {1, 2}}, bounds)->front();
    settings.window = kPositions;
    const Tally window = Simulate(code, {channel, settings, {1, 2}}, bounds)->front();
    ASSERT_GT(block.frame_errors, 10) << "q = " << q;
    EXPECT_EQ(window.profile, block.profile);
    EXPECT_EQ(window.bit_errors, block.bit_errors);
    EXPECT_EQ(window.iterations, block.iterations);
    EXPECT_EQ(window.undetected_errors, block.undetected_errors);
  }
}

TEST(Window, CountsTheWrongBlocksOfEachChain) {
  const Code code = ChainOf(2, 1);
  const Experiment experiment{AwgnChannel{0.8}, {.iterations = 20, .window = 2}, {3, 4}};
  const Tally tally = Simulate(code, experiment, std::vector<uint64_t>{0, 100})->front();
  uint64_t blocks = 0;
  for (int frame = 0; frame < 100; ++frame) {
    std::set<int> wrong;
    const FrameTrace trace = TraceFrame(code, experiment, frame);
    for (const WrongSymbol& symbol : trace.iterations.back())
      wrong.insert(symbol.variable / kBlock);
    blocks += wrong.size();
  }
  EXPECT_GT(blocks, tally.frame_errors);
  EXPECT_EQ(tally.block_errors, blocks);
}

TEST(Window, IsMeasuredInConstraintLengths) {
  const Code cut = BuildRecipe("sc:p=7,cut=2/4/6,coupling=30");
  EXPECT_EQ(WindowPositions(cut, 4)[0].variables.size(), 4 * 49);
  EXPECT_EQ(WindowPositions(cut, 4).size(), 27);
  EXPECT_EQ(WindowPositions(ChainOf(2, 2), 2)[0].variables.size(), 6 * kBlock);
  EXPECT_TRUE(Refused([&] { WindowPositions(cut, 1); }, "needs 2"));
  EXPECT_TRUE(
      Refused([&] { WindowPositions(BuildRecipe("tanner155"), 4); }, "not a coupled chain"));
}

}  // namespace

}  // namespace subfloor
