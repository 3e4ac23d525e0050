#include "common/estimate/cost.h"

#include <algorithm>

namespace subfloor {

// The figures are rough, and for a core with AVX-512. They size the tasks, so a change to them
// changes seeded estimates.
DecodingCost CostOf(const Code& code, const DecoderSettings& decoder, int passes) {
  const bool binary = code.q() == 2;
  double edge = binary ? (decoder.fixed ? 0.09e-9 : 0.22e-9) : 0.35e-9 * (code.q() - 1);
  // Its rule at a check takes a logarithm for each edge.
  if (binary && !decoder.fixed && decoder.algorithm != Algorithm::kMinSum) edge *= 2.2;
  // The general form of min-sum has half the lanes, and none of the shortcuts.
  if (decoder.fixed && NeedsGeneralMinSum(decoder, code)) edge *= 2;
  // A plug-in is taken to be plain scalar code, and it is sent a codeword.
  constexpr double kEdgeOfPlugin = 4e-9;
  if (!decoder.plugin.empty()) edge = kEdgeOfPlugin;
  // Those forms of the q-ary decoder multiply up every message afresh.
  if (!binary && (decoder.fixed || decoder.window || decoder.schedule == Schedule::kLayered))
    edge *= 3;
  // The messages of all lanes outgrow the cache.
  if (code.edges() * (code.q() - 1.0) > 32'000 && !decoder.window) edge *= 2;
  // Each edge is in a window for several positions.
  if (decoder.window) edge *= 2.0 * *decoder.window;
  const double bits = 1.0 * code.n() * code.field().bits();
  return {.frame = 1e-6 + bits * (passes > 0 ? 80e-9 : 2e-9),
          .iteration = 0.1e-6 + edge * code.edges() +
                       (passes > 0 ? 40e-9 * bits / std::max(1, decoder.iterations) : 0),
          .setup = 1e-3 + 100e-9 * code.edges() * (code.q() - 1),
          // A failure on the erasure channel ends long before its high limit.
          .most_iterations = std::min(decoder.iterations, 1000) * std::max(1, passes),
          .noise_bytes = static_cast<size_t>(bits * sizeof(float) * (passes > 0 ? 6 : 1))};
}

}  // namespace subfloor
