#include "worker/search/set_source.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "common/seeded_random.h"
#include "worker/search/graph_labelling.h"

namespace subfloor {
namespace {

// A highly symmetric code has millions of copies of one set. This rough limit bounds the time and
// memory spent on them.
constexpr size_t kMaxImages = 250'000;

struct Item {
  int rank;
  int max_b;
  std::span<const int> representative;
  const WrongWord* trap;
};

std::vector<int> VariablesOf(const WrongWord& word) {
  std::vector<int> variables;
  for (const WrongSymbol& symbol : word) variables.push_back(symbol.variable);
  return variables;
}

// The checks that no labels could satisfy.
int BoundToFail(const Code& code, std::span<const int> variables, std::vector<int>& degrees) {
  int count = 0;
  for (const int v : variables) {
    for (const int c : code.variable_checks(v)) ++degrees[c];
  }
  for (const int v : variables) {
    for (const int c : code.variable_checks(v)) {
      const int degree = std::exchange(degrees[c], 0);
      count += degree == 1 || (code.q() == 2 && degree % 2 == 1) ? 1 : 0;
    }
  }
  return count;
}

// Traps of one shape may be images of each other, so they all go to the same part.
int PartOf(const Shape& shape, int parts) {
  uint64_t hash = 0;
  for (const char c : shape.Name()) hash = MixBits(hash + c);
  return static_cast<int>(hash % parts);
}

}  // namespace

uint64_t Fingerprint(std::span<const int> variables) {
  uint64_t sum = 0;
  for (const int v : variables) sum += MixBits(v + 1);
  return sum;
}

bool VisitSource(const Code& code, const Orbits& orbits, ShapeBook& shapes, const SetSource& source,
                 int part, int parts, const std::function<bool(const SourceSet&)>& visit,
                 SourceOrder order) {
  std::vector<Item> items;
  std::vector<int> degrees(code.checks());
  for (const SetSource::Level& level : source.levels) {
    const size_t size = level.size;
    for (size_t at = part * size; at < level.variables.size(); at += parts * size) {
      const std::span<const int> set = std::span(level.variables).subspan(at, size);
      items.push_back(
          {Remoteness(level.size, BoundToFail(code, set, degrees)), level.max_b, set, nullptr});
    }
  }
  Classifier classifier(code);
  for (const WrongWord& trap : source.traps) {
    const SetClass found = classifier.Analyse(trap).set_class;
    items.push_back({order == SourceOrder::kLikeliestFirst ? Remoteness(found.a, found.b) : 0,
                     found.b,
                     {},
                     &trap});
  }
  std::stable_sort(items.begin(), items.end(),
                   [](const Item& a, const Item& b) { return a.rank < b.rank; });

  absl::flat_hash_set<uint64_t> images_seen;
  for (const Item& item : items) {
    if (item.trap == nullptr) {
      const ShapedSet set = shapes.Lookup(item.representative, item.max_b);
      const auto copies = [&](const PlacementVisitor& each) {
        orbits.VisitCopies(set.placement(), each);
      };
      if (!visit({set, nullptr, copies})) return false;
      continue;
    }
    const std::vector<int> variables = VariablesOf(*item.trap);
    if (images_seen.contains(Fingerprint(variables))) continue;
    const ShapedSet set = shapes.Lookup(CanonicalOrder(Subgraph(code, variables)), item.max_b);
    if (PartOf(*set.shape, parts) != part) continue;
    const auto images = [&](const PlacementVisitor& each) {
      orbits.VisitImages(set.placement(), kMaxImages, [&](const Placement& image) {
        if (images_seen.insert(Fingerprint(image.variables)).second) each(image);
      });
    };
    if (!visit({set, item.trap, images})) return false;
  }
  return true;
}

}  // namespace subfloor
