// Calls a plug-in's function in a loop, on frames of the zero word that were drawn beforehand.
// Prints the frames in a second of CPU time, and the mean iterations.
// Usage: plugin_loop PLUGIN RECIPE EBN0 FRAMES

#include <dlfcn.h>
#include <ctime>
#include <iostream>

#include "common/code/rank.h"
#include "common/recipes/recipes.h"
#include "library/include/subfloor/plugin.h"
#include "worker/simulate/experiment.h"

namespace subfloor {
namespace {

void TimeLoop(const subfloor_plugin& plugin, const Code& code, double ebn0, int frames) {
  // Few enough to stay in the cache, and too many for the processor to learn their branches.
  constexpr int kDrawn = 512;
  Experiment experiment;
  experiment.channel = AwgnFor(code, code.n() - Rank(code), ebn0);
  experiment.decoder.algorithm = Algorithm::kMinSum;
  experiment.noise = NoiseAt(1, ebn0, 0);
  const std::unique_ptr<FrameSampler> sampler = MakeSampler(code, experiment);
  std::vector<FrameInput> inputs;
  for (int frame = 0; frame < kDrawn; ++frame) {
    sampler->Draw(frame);
    inputs.push_back(InputOf(code, experiment, *sampler));
  }
  std::vector<int32_t> starts(code.checks() + 1);
  std::vector<int32_t> columns(code.edges());
  for (int check = 0; check <= code.checks(); ++check) starts[check] = code.first_edge(check);
  for (int edge = 0; edge < code.edges(); ++edge) columns[edge] = code.variable(edge);
  const subfloor_matrix matrix{code.n(), code.checks(), starts.data(), columns.data()};
  void* decoder = plugin.create(&matrix);
  std::vector<uint8_t> decisions(code.n());
  std::vector<float> beliefs(code.n());
  double iterations = 0;
  const clock_t start = clock();
  for (int frame = 0; frame < frames; ++frame) {
    const auto* llrs = reinterpret_cast<const float*>(inputs[frame % kDrawn].data());
    iterations += plugin.decode(decoder, llrs, experiment.decoder.iterations, decisions.data(),
                                beliefs.data());
  }
  const double seconds = static_cast<double>(clock() - start) / CLOCKS_PER_SEC;
  std::cout << frames / seconds << ' ' << iterations / frames << '\n';
}

}  // namespace
}  // namespace subfloor

int main(int argc, char** argv) {
  void* library = argc == 5 ? dlopen(argv[1], RTLD_NOW) : nullptr;
  if (library == nullptr) {
    std::cerr << "usage: plugin_loop PLUGIN RECIPE EBN0 FRAMES\n";
    return 2;
  }
  auto* get =
      reinterpret_cast<decltype(&subfloor_get_plugin)>(dlsym(library, "subfloor_get_plugin"));
  subfloor::TimeLoop(*get(), subfloor::BuildRecipe(argv[2]), std::stod(argv[3]),
                     std::stoi(argv[4]));
}
