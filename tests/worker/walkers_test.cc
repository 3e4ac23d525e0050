#include "worker/tune/walkers.h"

#include <gtest/gtest.h>

#include "common/recipes/recipes.h"
#include "common/stats/normal.h"

namespace subfloor {
namespace {

// Without iterations a frame fails if any bit is wrong, so the rates have a closed form. The first
// decoder's failures alone would show none of those that the second adds.
TEST(Walkers, ShowTheRatesOfAPoolFarBelowPlainSimulation) {
  const Code code = BuildRecipe("array:p=5,gamma=2");
  constexpr std::array kSigmas = {0.166, 0.17, 0.168};
  const auto decoder = [&](double sigma) {
    return NoiseDecoder(
        code, {AwgnChannel{sigma}, {.algorithm = Algorithm::kMinSum, .iterations = 0}, {}});
  };
  AlignedVector<float> start(decoder(1).normals());
  start[3] = -6.2F;
  Walkers walkers({Walkers::kUsual, std::make_shared<AlignedVector<float>>(start)}, {1, 2});
  constexpr int kSettling = 30;
  constexpr int kPools = 400;
  std::array<double, kSigmas.size()> found{};
  for (int pool = -kSettling; pool < kPools; ++pool) {
    for (const double sigma : kSigmas) {
      NoiseDecoder own = decoder(sigma);
      walkers.Meet(own, 2, {});
    }
    const std::vector<double> excesses = walkers.Excesses();
    for (size_t k = 0; k < found.size() && pool >= 0; ++k) found[k] += (1 + excesses[k]) / kPools;
  }
  double mean = 0;
  for (const double sigma : kSigmas) mean += NormalTail(1 / sigma) / kSigmas.size();
  for (size_t k = 0; k < found.size(); ++k)
    EXPECT_NEAR(found[k], NormalTail(1 / kSigmas[k]) / mean, 0.04);
}

TEST(FittedNormals, GiveTheSameFrameAndAreNormal) {
  const Code code = BuildRecipe("tanner155");
  const CellChannel two_bits{
      2, {{0.9, 0.1, 0, 0}, {0.05, 0.9, 0.05, 0}, {0, 0, 0.02, 0.98}, {0, 0.1, 0.8, 0.1}}};
  for (const Channel& channel :
       {Channel(AwgnChannel{0.7}), Channel(BinarySymmetric(0.1)), Channel(two_bits)}) {
    const Experiment experiment{
        channel, {.algorithm = Algorithm::kMinSum, .fixed = {{3, 1}}}, {3, 4}};
    const std::unique_ptr<FrameSampler> sampler = MakeSampler(code, experiment);
    GaussianSource source(CounterRandom({5, 6}));
    SeededRandom random(7);
    AlignedVector<float> normals(sampler->normals());
    constexpr int kFrames = 500;
    constexpr int kLooked = 128;
    std::array<double, 2> moments{};
    for (int frame = 0; frame < kFrames; ++frame) {
      sampler->Draw(frame);
      const FrameInput drawn = InputOf(code, experiment, *sampler);
      source.Draw(frame, normals);
      sampler->FitNormals(normals, random);
      sampler->DrawFrom(normals);
      ASSERT_TRUE(InputOf(code, experiment, *sampler) == drawn);
      for (const double value : std::span(normals).first(kLooked)) {
        moments[0] += value / (kFrames * kLooked);
        moments[1] += value * value / (kFrames * kLooked);
      }
    }
    EXPECT_NEAR(moments[0], 0, 0.02);
    EXPECT_NEAR(moments[1], 1, 0.025);
  }
}

}  // namespace
}  // namespace subfloor
