#include "common/code/ensemble.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <tuple>

#include "common/code/layers.h"

namespace subfloor {
namespace {

// The largest standard codes have under half as many, and each costs time in every iteration.
constexpr int kMostKindsOfEdge = 2000;

std::vector<Ensemble::Node> NodesOf(const std::map<std::vector<int>, int>& counts) {
  std::vector<Ensemble::Node> nodes;
  nodes.reserve(counts.size());
  for (const auto& [edges, count] : counts) nodes.push_back({1.0 * count, edges});
  return nodes;
}

// A kind of variable has the same layers, copies and counting. With `structured`, each has its own
// kind of edge to each of its layers.
std::optional<Ensemble> ByLayers(const Code& code, std::span<const int> counted,
                                 const std::vector<std::vector<int>>& layers, bool structured) {
  std::vector<int> layer_of(code.checks());
  for (int layer = 0; layer < std::ssize(layers); ++layer) {
    for (const int check : layers[layer]) layer_of[check] = layer;
  }
  std::vector<int> copies(code.n());
  for (const int v : code.SentVariables()) ++copies[v];
  Ensemble ensemble{.structured = structured};
  std::map<std::tuple<std::vector<int>, int, bool>, int> kinds;
  std::map<std::pair<int, int>, int> kinds_of_edge;
  const auto edge_of = [&](int layer, int kind) {
    return kinds_of_edge.try_emplace({layer, structured ? kind : 0}, kinds_of_edge.size())
        .first->second;
  };
  std::vector<int> kind_of(code.n());
  for (int v = 0; v < code.n(); ++v) {
    std::vector<int> own;
    for (const int check : code.variable_checks(v)) own.push_back(layer_of[check]);
    std::ranges::sort(own);
    const bool counts = counted.empty() || std::ranges::binary_search(counted, v);
    const auto [entry, is_new] = kinds.try_emplace({own, copies[v], counts}, kinds.size());
    kind_of[v] = entry->second;
    if (is_new) {
      for (int& layer : own) layer = edge_of(layer, kind_of[v]);
      ensemble.variables.push_back({0, own, copies[v], counts});
    }
    ++ensemble.variables[kind_of[v]].count;
    if (std::ssize(kinds_of_edge) > kMostKindsOfEdge) return std::nullopt;
  }
  for (int layer = 0; layer < std::ssize(layers); ++layer) {
    std::map<std::vector<int>, int> counts;
    for (const int check : layers[layer]) {
      std::vector<int> edges;
      for (const int v : code.check_variables(check)) edges.push_back(edge_of(layer, kind_of[v]));
      std::ranges::sort(edges);
      ++counts[edges];
    }
    ensemble.layers.push_back(NodesOf(counts));
  }
  ensemble.kinds_of_edge = static_cast<int>(kinds_of_edge.size());
  return ensemble;
}

}  // namespace

Ensemble EnsembleOf(const BaseMatrix& base, std::span<const int> punctured) {
  Ensemble ensemble{.variables = std::vector<Ensemble::Node>(base[0].size(), {1}),
                    .structured = true};
  for (const int column : punctured) ensemble.variables[column].copies = 0;
  for (const std::vector<int>& row : base) {
    Ensemble::Node check{1};
    for (size_t column = 0; column < row.size(); ++column) {
      if (row[column] == 0) continue;
      for (std::vector<int>* edges : {&check.edges, &ensemble.variables[column].edges})
        edges->insert(edges->end(), row[column], ensemble.kinds_of_edge);
      ++ensemble.kinds_of_edge;
    }
    ensemble.layers.push_back({check});
  }
  return ensemble;
}

Ensemble EnsembleOfDegrees(std::span<const int> variables, std::span<const int> checks) {
  // With one edge in all on either side.
  const auto nodes_of = [](std::span<const int> degrees) {
    std::map<int, int> counts;
    for (const int degree : degrees) ++counts[degree];
    const double edges = std::accumulate(degrees.begin(), degrees.end(), 0.0);
    std::vector<Ensemble::Node> nodes;
    nodes.reserve(counts.size());
    for (const auto& [degree, count] : counts)
      nodes.push_back({count / edges, std::vector<int>(degree)});
    return nodes;
  };
  return {1, nodes_of(variables), {nodes_of(checks)}};
}

Ensemble EnsembleOf(const Code& code, std::span<const int> counted, std::span<const int> order) {
  std::vector<std::vector<int>> layers = LayersOf(code);
  if (!order.empty()) {
    const std::vector<std::vector<int>> given = layers;
    for (size_t turn = 0; turn < order.size(); ++turn) layers[turn] = given[order[turn]];
  }
  if (std::optional<Ensemble> ensemble = ByLayers(code, counted, layers, true)) return *ensemble;
  layers.assign(1, std::vector<int>(code.checks()));
  std::iota(layers[0].begin(), layers[0].end(), 0);
  return *ByLayers(code, counted, layers, false);
}

double DesignRate(const Ensemble& ensemble) {
  double information = 0;
  double sent = 0;
  for (const Ensemble::Node& variable : ensemble.variables) {
    information += variable.count;
    sent += variable.count * variable.copies;
  }
  for (const std::vector<Ensemble::Node>& layer : ensemble.layers) {
    for (const Ensemble::Node& check : layer) information -= check.count;
  }
  return information / sent;
}

}  // namespace subfloor
