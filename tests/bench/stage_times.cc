// Simulates the first AWGN point of a job file's text on one thread, and prints the frames a
// second, the shares of the time in noise, decoding and classification, the iterations and the
// errors. Usage: stage_times JOB [SIMD]

#include <chrono>
#include <iostream>

#include "client/spec/job_file.h"
#include "common/code/rank.h"
#include "common/recipes/recipes.h"
#include "common/wire/experiment.h"
#include "worker/simd/targets.h"
#include "worker/simulate/experiment.h"

namespace subfloor {
namespace {

template <typename Work>
void AddTime(double& seconds, const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

struct TimedFeed final : FrameFeed {
  TimedFeed(const Code& code, const Experiment& experiment, uint64_t count)
      : sampler(MakeSampler(code, experiment)), classifier(code), frames(count) {}

  // Reading the clock for every frame would cost several per cent.
  std::optional<uint64_t> Next(std::byte* input) override {
    if (next == frames) return std::nullopt;
    const auto draw = [&] {
      sampler->Draw(next);
      sampler->Emit(input);
    };
    next % kSampled == 0 ? AddTime(noise, draw) : draw();
    return next++;
  }

  void Finished(const Decoded& decoded) override {
    iterations += decoded.iterations;
    if (!decoded.failed) return;
    ++errors;
    AddTime(classification, [&] { classifier.FindTrap(decoded.decisions); });
  }

  static constexpr int kSampled = 17;
  std::unique_ptr<FrameSampler> sampler;
  Classifier classifier;
  uint64_t frames;
  uint64_t next = 0;
  uint64_t iterations = 0;
  uint64_t errors = 0;
  double noise = 0;
  double classification = 0;
};

void Measure(const v1::JobSpec& job) {
  const Code code = BuildRecipe(job.code().recipe());
  const v1::SimulateSpec& spec = job.simulate();
  const double ebn0 = spec.channel().ebn0().at(0);
  const Experiment experiment{AwgnFor(code, code.n() - Rank(code), ebn0), DecoderOf(spec.decoder()),
                              NoiseAt(1, ebn0, 0)};
  TimedFeed feed(code, experiment, spec.stop().frames());
  double total = 0;
  AddTime(total, [&] { MakeReceiver(code, experiment)->Run(feed, {}); });
  const double noise = feed.noise * TimedFeed::kSampled / total;
  const double classification = feed.classification / total;
  std::cout << static_cast<double>(feed.frames) / total << ' ' << noise << ' '
            << 1 - noise - classification << ' ' << classification << ' ' << feed.iterations << ' '
            << feed.errors << '\n';
}

}  // namespace
}  // namespace subfloor

int main(int argc, char** argv) {
  if (argc < 2) {
    std::cerr << "usage: stage_times JOB [SIMD]\n";
    return 2;
  }
  if (argc > 2) subfloor::UseSimd(argv[2]);
  subfloor::Measure(subfloor::ParseJobFile("JOB", argv[1]));
}
