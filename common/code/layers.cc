#include "common/code/layers.h"

#include <algorithm>

#include "common/code/circulants.h"
#include "common/code/cut_circulants.h"
#include "common/code/hidden_circulants.h"

namespace subfloor {
namespace {

using Layers = std::vector<std::vector<int>>;

Layers BlockRows(const Code& code, int z) {
  Layers layers((code.checks() + z - 1) / z);
  for (int check = 0; check < code.checks(); ++check) layers[check / z].push_back(check);
  return layers;
}

Layers OrbitsOfChecks(const Code& code, const HiddenCirculants& hidden) {
  Layers layers;
  std::vector<bool> taken(code.checks());
  for (int first = 0; first < code.checks(); ++first) {
    if (taken[first]) continue;
    std::vector<int>& layer = layers.emplace_back();
    for (int check = first; !taken[check]; check = hidden.shift[code.n() + check] - code.n()) {
      taken[check] = true;
      layer.push_back(check);
    }
    std::ranges::sort(layer);
  }
  return layers;
}

Layers DisjointRuns(const Code& code) {
  Layers layers;
  std::vector<size_t> last_layer(code.n());  // Of each variable, from 1.
  for (int check = 0; check < code.checks(); ++check) {
    const std::span<const int> variables = code.check_variables(check);
    if (layers.empty() ||
        std::ranges::any_of(variables, [&](int v) { return last_layer[v] == layers.size(); }))
      layers.emplace_back();
    layers.back().push_back(check);
    for (const int v : variables) last_layer[v] = layers.size();
  }
  return layers;
}

}  // namespace

Layers LayersOf(const Code& code) {
  if (const int z = FindCirculant(code); z > 1) return BlockRows(code, z);
  if (const auto hidden = FindHiddenCirculants(code)) return OrbitsOfChecks(code, *hidden);
  if (const auto cut = CutCirculants::Find(code)) return BlockRows(code, cut->z());
  return DisjointRuns(code);
}

Code InLayerOrder(const Code& code, std::span<const int> order) {
  const Layers layers = LayersOf(code);
  std::vector<Entry> entries;
  entries.reserve(code.edges());
  int row = 0;
  for (const int layer : order) {
    for (const int check : layers[layer]) {
      for (int edge = code.first_edge(check); edge < code.end_edge(check); ++edge)
        entries.push_back({row, code.variable(edge), code.label(edge)});
      ++row;
    }
  }
  Code reordered(code.field(), code.n(), code.checks(), std::move(entries));
  reordered.SendLike(code);
  return reordered;
}

}  // namespace subfloor
