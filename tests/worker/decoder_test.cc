#include "common/code/recipes.h"
#include "tests/expectations.h"
#include "tests/reference/codes.h"
#include "tests/reference/decoders.h"
#include "worker/channel/frame_sampler.h"
#include "worker/decoder/frame_decoder.h"
#include "worker/decoder/input_format.h"

namespace subfloor {
namespace {

reference::Beliefs BeliefsOf(const InputFormat& format, const std::byte* input) {
  reference::Beliefs beliefs(format.n, std::vector<double>(format.planes + 1));
  const auto* floats = reinterpret_cast<const float*>(input);
  for (int v = 0; v < format.n; ++v) {
    if (format.type == InputFormat::Type::kSteps8) {
      beliefs[v][0] = reinterpret_cast<const int8_t*>(input)[v] * format.fixed.step();
    } else if (format.type == InputFormat::Type::kSteps16) {
      beliefs[v][0] = reinterpret_cast<const int16_t*>(input)[v] * format.fixed.step();
    } else if (format.type == InputFormat::Type::kLlr) {
      beliefs[v][0] = floats[v];
    } else {
      for (int x = 1; x <= format.planes; ++x) {
        beliefs[v][x] = std::log(floats[(x - 1) * format.stride + v]);
      }
    }
  }
  return beliefs;
}

// Records every frame's input and its decisions at every iteration.
class Recorder final : public FrameFeed {
 public:
  Recorder(const Code& code, const DecoderSettings& settings, double sigma, int frames)
      : traces(frames),
        format_(code, settings),
        sampler_(MakeSampler(AwgnChannel{sigma}, format_, {5, 6})) {
    MakeDecoder(code, settings, {settings.iterations})->Run(*this, {});
  }

  std::optional<uint64_t> Next(std::byte* input) override {
    if (inputs.size() == traces.size()) return std::nullopt;
    sampler_->Draw(inputs.size());
    sampler_->Emit(input);
    inputs.push_back(BeliefsOf(format_, input));
    return inputs.size() - 1;
  }

  void Finished(const Decoded& decoded) override {
    traces[decoded.frame].assign(decoded.decisions.begin(), decoded.decisions.end());
    traces[decoded.frame].resize(decoded.iterations);
  }

  std::vector<reference::Beliefs> inputs;
  std::vector<std::vector<WrongWord>> traces;

 private:
  InputFormat format_;
  std::unique_ptr<FrameSampler> sampler_;
};

// Every decision of every iteration must be the reference's, and the frame must stop when the
// syndrome is zero. In floating point a decision may differ where the reference is within
// `tolerance` of a tie. All targets must agree exactly.
void ExpectAsReference(const Code& code, const DecoderSettings& settings, double sigma, int frames,
                       double tolerance) {
  CheckDecoder(settings, code);
  const Recorder first(code, settings, sigma, frames);
  size_t wrong_decisions = 0;
  for (int frame = 0; frame < frames; ++frame) {
    reference::Decoder decoder(code, settings, first.inputs[frame]);
    const std::vector<WrongWord>& trace = first.traces[frame];
    for (int i = 0; i < std::ssize(trace); ++i) {
      decoder.Iterate();
      const std::vector<Symbol> expected = decoder.Decisions();
      std::vector<Symbol> actual(code.n());
      for (const auto& [variable, value] : trace[i]) actual[variable] = value;
      for (int v = 0; v < code.n(); ++v) {
        ASSERT_TRUE(actual[v] == expected[v] || decoder.Margin(v) < tolerance)
            << "frame " << frame << ", iteration " << i + 1 << ", margin " << decoder.Margin(v);
      }
      const bool stops = reference::IsCodeword(code, actual) || i + 1 == settings.iterations;
      ASSERT_EQ(stops, i + 1 == std::ssize(trace));
      wrong_decisions += trace[i].size();
    }
  }
  EXPECT_GT(wrong_decisions, frames);
  OnEveryTarget([&] {
    const Recorder again(code, settings, sigma, frames);
    EXPECT_TRUE(again.inputs == first.inputs);
    EXPECT_TRUE(again.traces == first.traces);
  });
}

class Decoder : public testing::TestWithParam<Schedule> {
 protected:
  static DecoderSettings MinSum(std::optional<FixedFormat> fixed, double offset, double scale) {
    return {Algorithm::kMinSum, GetParam(), fixed ? 30 : 6, fixed, offset, scale};
  }
  static DecoderSettings SumProduct(std::optional<double> clip = {}) {
    return {.schedule = GetParam(), .iterations = 6, .clip = clip};
  }
  // With empty columns, checks of degree 0 and 1, and heavy columns.
  static Code Ragged(int q) {
    std::vector<Entry> entries = reference::RandomCode(q, 70, 40, 0, 8, 2).Entries();
    entries.push_back({41, 3, 1});
    return {Field(q), 70, 42, entries};
  }
};

TEST_P(Decoder, FixedPointMinSumEqualsItsReferenceBitForBit) {
  const Code array = BuildRecipe("array:p=13,gamma=4");
  ExpectAsReference(array, MinSum(FixedFormat{4, 2}, 0.5, 1), 0.6, 200, 0);
  ExpectAsReference(array, MinSum(FixedFormat{2, 4}, 0, 1), 0.6, 200, 0);
  ExpectAsReference(array, MinSum(FixedFormat{3, 1}, 0.5, 0.8), 0.6, 200, 0);
  ExpectAsReference(array, MinSum(FixedFormat{6, 4}, 0.25, 0.7), 0.6, 200, 0);
  ExpectAsReference(Ragged(2), MinSum(FixedFormat{4, 2}, 0.25, 0.9), 0.8, 200, 0);
  DecoderSettings clipped = MinSum(FixedFormat{4, 2}, 0, 1);
  clipped.clip = 2;
  ExpectAsReference(array, clipped, 0.6, 200, 0);
}

TEST_P(Decoder, FloatMinSumEqualsItsReference) {
  ExpectAsReference(BuildRecipe("tanner155"), MinSum({}, 0.15, 0.9), 0.85, 200, 1e-3);
  ExpectAsReference(Ragged(2), MinSum({}, 0, 0.75), 0.8, 200, 1e-3);
}

TEST_P(Decoder, SumProductEqualsItsReference) {
  ExpectAsReference(BuildRecipe("array:p=13,gamma=4"), SumProduct(), 0.6, 200, 1e-3);
  ExpectAsReference(BuildRecipe("tanner155"), SumProduct(2.5), 0.85, 200, 1e-3);
  ExpectAsReference(Ragged(2), SumProduct(40), 0.8, 200, 1e-3);
}

// A float transform resolves weights near the default clip only roughly, so most cases clip lower.
TEST_P(Decoder, QspaEqualsDirectConvolution) {
  ExpectAsReference(BuildRecipe("tanner155:q=4"), SumProduct(), 0.9, 100, 0.1);
  ExpectAsReference(BuildRecipe("array:p=7,gamma=4,q=4"), SumProduct(3), 0.8, 100, 2e-3);
  ExpectAsReference(BuildRecipe("array:p=7,gamma=3,q=8"), SumProduct(8), 0.8, 100, 2e-3);
  ExpectAsReference(Ragged(4), SumProduct(7), 0.9, 100, 2e-3);
  for (int q = 16; q <= 256; q *= 2) {
    ExpectAsReference(reference::RandomCode(q, 12, 7, 2, 3, q), SumProduct(8), 1.1, 18, 1e-2);
  }
}

INSTANTIATE_TEST_SUITE_P(, Decoder, testing::Values(Schedule::kFlooding, Schedule::kLayered),
                         [](const auto& test) { return test.index == 0 ? "Flooding" : "Layered"; });

}  // namespace
}  // namespace subfloor
