#include "worker/search/orbits.h"

#include <algorithm>
#include <climits>
#include <cstdint>

#include "absl/container/flat_hash_set.h"

namespace subfloor {
namespace {

Placement Unflatten(std::span<const int> flat, size_t size) {
  return {flat.first(size), flat.subspan(size)};
}

std::vector<int> Flatten(const Placement& set) {
  std::vector<int> flat(set.variables.begin(), set.variables.end());
  flat.insert(flat.end(), set.edges.begin(), set.edges.end());
  return flat;
}

}  // namespace

Orbits::Orbits(const Code& code, const Symmetry& symmetry)
    : n_(code.n()),
      block_(symmetry.block_variables),
      closing_(symmetry.closing),
      orbit_(code.n(), INT_MAX),
      place_(code.n()) {
  const auto map_of = [&](const NodePermutation& nodes) {
    return Map{{nodes.begin(), nodes.begin() + n_}, EdgeImages(code, nodes)};
  };
  for (const NodePermutation& nodes : symmetry.generators) generators_.push_back(map_of(nodes));
  if (closing_) {
    // The closing edge gets the next free number, so that edges can turn past it.
    const NodePermutation& nodes = symmetry.generators.at(0);
    std::vector<int>& edges = generators_[0].edges;
    std::ranges::replace(edges, -1, code.edges());
    edges.push_back(code.FindEdge(nodes[n_ + closing_->check] - n_, nodes[closing_->variable]));
  }
  if (block_ < n_) {
    for (const int direction : {1, -1})
      chain_.push_back(map_of(ChainShift(code, symmetry, direction)));
  }
  for (int root = 0; root < block_; ++root) {
    if (orbit_[root] != INT_MAX) continue;
    orbit_[root] = static_cast<int>(roots_.size());
    roots_.push_back(root);
    std::vector<Step>& tree = trees_.emplace_back(1, Step{root, -1, -1});
    for (int from = 0; from < std::ssize(tree); ++from) {
      for (int g = 0; g < std::ssize(generators_); ++g) {
        const int next = generators_[g].variables[tree[from].variable];
        if (orbit_[next] != INT_MAX) continue;
        orbit_[next] = orbit_[root];
        place_[next] = static_cast<int>(tree.size());
        tree.push_back({next, from, g});
      }
    }
  }
}

bool Orbits::HoldsOdd(std::span<const int> variables) const {
  return closing_ && std::ranges::count(variables, closing_->variable) != 0;
}

bool Orbits::TurnIntoRepresentative(std::vector<int>& set) const {
  const int first = FirstOrbit(set);
  const auto z = static_cast<int>(trees_[first].size());
  const auto turned = [&](int steps) {
    std::vector<int> image = set;
    for (int& v : image) v = trees_[orbit_[v]][(place_[v] + steps) % z].variable;
    std::ranges::sort(image);
    return image;
  };
  const std::vector<int> own = turned(0);
  for (const int v : set) {
    if (orbit_[v] == first && place_[v] != 0 && turned(z - place_[v]) < own) return false;
  }
  for (int steps = 0; steps < z; ++steps) {
    std::vector<int> image = turned(steps);
    if (HoldsOdd(image)) continue;
    set = std::move(image);
    return true;
  }
  return false;
}

void Orbits::VisitTurns(const Placement& set, size_t most, const PlacementVisitor& visit) const {
  if (most == 0) return;
  visit(set);
  if (HoldsOdd(set.variables)) return;
  const size_t size = set.variables.size();
  std::vector<int> image = Flatten(set);
  for (size_t visited = 1; visited < most;) {
    Move(generators_[0], size, image, image);
    const Placement turn = Unflatten(image, size);
    const auto in_set = [&](int v) { return std::ranges::count(set.variables, v) != 0; };
    if (std::ranges::all_of(turn.variables, in_set)) return;
    if (HoldsOdd(turn.variables)) continue;
    visit(turn);
    ++visited;
  }
}

int Orbits::FirstOrbit(std::span<const int> variables) const {
  int first = INT_MAX;
  for (const int v : variables) first = std::min(first, orbit_[v]);
  return first;
}

bool Orbits::Move(const Map& map, size_t size, std::span<const int> flat, std::span<int> image) {
  for (size_t i = 0; i < size; ++i) {
    image[i] = map.variables[flat[i]];
    if (image[i] < 0) return false;
  }
  for (size_t i = size; i < flat.size(); ++i) image[i] = map.edges[flat[i]];
  return true;
}

// The tree holds one automorphism for each variable of the orbit that takes the root there. A copy
// belongs to the one whose variable is its least in the orbit.
void Orbits::VisitCopies(const Placement& representative, const PlacementVisitor& visit) const {
  if (closing_) {
    VisitTurns(representative, SIZE_MAX, visit);
    return;
  }
  const size_t size = representative.variables.size();
  const int first = FirstOrbit(representative.variables);
  const std::vector<Step>& tree = trees_[first];
  std::vector<int> images = Flatten(representative);
  const size_t width = images.size();
  images.resize(width * (tree.size() + 1));
  const auto row = [&](size_t i) { return std::span(images).subspan(i * width, width); };
  const std::span<int> moved = row(tree.size());
  for (size_t i = 0; i < tree.size(); ++i) {
    if (i > 0) Move(generators_[tree[i].generator], size, row(tree[i].from), row(i));
    const auto takes_precedence = [&](int v) { return v < tree[i].variable && orbit_[v] == first; };
    if (std::ranges::any_of(row(i).first(size), takes_precedence)) continue;
    visit(Unflatten(row(i), size));
    for (std::span<int> from = row(i); !chain_.empty() && Move(chain_[0], size, from, moved);) {
      visit(Unflatten(from = moved, size));
    }
  }
}

double Orbits::CountCopies(std::span<const int> representative) const {
  if (closing_) return HoldsOdd(representative) ? 1 : static_cast<double>(trees_[0].size());
  const int first = FirstOrbit(representative);
  const auto in_orbit =
      std::ranges::count_if(representative, [&](int v) { return orbit_[v] == first; });
  const int positions = (n_ - 1 - std::ranges::max(representative)) / block_ + 1;
  return static_cast<double>(trees_[first].size()) / static_cast<double>(in_orbit) * positions;
}

void Orbits::VisitImages(const Placement& set, size_t most, const PlacementVisitor& visit) const {
  if (closing_) {
    VisitTurns(set, most, visit);
    return;
  }
  const size_t size = set.variables.size();
  absl::flat_hash_set<std::vector<int>> seen;
  std::vector<std::vector<int>> queue;
  const auto offer = [&](const std::vector<int>& flat) {
    std::vector<int> key(flat.begin(), flat.begin() + size);
    std::sort(key.begin(), key.end());
    if (queue.size() == most || !seen.insert(std::move(key)).second) return;
    visit(Unflatten(flat, size));
    queue.push_back(flat);
  };
  std::vector<int> image = Flatten(set);
  offer(image);
  for (size_t i = 0; i < queue.size() && queue.size() < most; ++i) {
    for (const std::vector<Map>* maps : {&generators_, &chain_}) {
      for (const Map& map : *maps) {
        if (Move(map, size, queue[i], image)) offer(image);
      }
    }
  }
}

}  // namespace subfloor
