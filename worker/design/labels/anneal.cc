#include "worker/design/labels/anneal.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "common/seeded_random.h"
#include "worker/search/graph_labelling.h"

namespace subfloor {
namespace {

// About 12 bytes each.
constexpr uint64_t kMaxIncidences = 25'000'000;
// A small budget is better spent on fewer candidates than on fewer passes.
constexpr uint64_t kLeastPasses = 30;
constexpr uint64_t kMaxPasses = 1000;
// A shape with no more states than this soon has them all solved and remembered.
constexpr double kFewStates = 10'000;
// The temperature falls between these, in units of the predicted FER for each move.
constexpr double kHot = 3.0;
constexpr double kCold = 0.2;

// Sets of variables, by their fingerprints.
using SeenSets = absl::flat_hash_set<uint64_t>;

// Returns the number of candidates, and adds the real ones to `real`.
uint64_t Fill(LabelLandscape& landscape, const Code& code, const Orbits& orbits, ShapeBook& shapes,
              const SetSource& source, uint64_t evaluations, SeenSets& real,
              const std::stop_token& stop) {
  uint64_t candidates = 0;
  uint64_t solving_in_pass = 0;
  VisitSource(code, orbits, shapes, source, 0, 1, [&](const SourceSet& found) {
    Shape& shape = *found.set.shape;
    if (shape.has_states()) {
      const uint64_t steps_before = shapes.steps();
      found.visit_copies([&](const Placement& copy) {
        if (landscape.AddCandidate(shape, copy) > 0) real.insert(Fingerprint(copy.variables));
        ++candidates;
      });
      // A change to any of its labels takes such a set to a state that has to be solved afresh.
      if (std::pow(code.q() - 1, shape.cycles()) > kFewStates)
        solving_in_pass += (shapes.steps() - steps_before) * shape.edges();
    }
    const uint64_t pass = static_cast<uint64_t>(landscape.PassWork()) + solving_in_pass;
    return pass < evaluations / kLeastPasses && shapes.steps() < evaluations / 4 &&
           std::max<uint64_t>(landscape.incidences(), candidates) < kMaxIncidences &&
           !stop.stop_requested();
  });
  return candidates;
}

// Real sets of classes that have too many candidates to weigh. Changing a label breaks those that
// it lies on, and makes as many others real as an edge usually lies on. So removing them pays only
// while few labels change.
struct Beyond {
  std::vector<ShapedSet> sets;
  double harm = 0;
  double harm_on_edges = 0;  // That of each set, times its edges.
};

Beyond AddRealWords(LabelLandscape& landscape, const Code& code, ShapeBook& shapes,
                    const FerModel& model, const AnnealSettings& settings, SeenSets seen,
                    const std::stop_token& stop) {
  // To find the shape of one set.
  constexpr uint64_t kEvaluationsInLookup = 1000;
  std::vector<SetClass> classes;
  for (const auto& [set_class, symbols] : settings.real_words) {
    if (set_class.kind <= SetKind::kOst) classes.push_back(set_class);
  }
  std::ranges::stable_sort(classes, std::greater(),
                           [&](const SetClass& of) { return model.Price(of); });
  const uint64_t end = shapes.steps() + settings.evaluations / 6;
  Beyond beyond;
  for (uint64_t lookups = 0; const SetClass& set_class : classes) {
    const std::span<const WrongSymbol> symbols = settings.real_words.at(set_class);
    for (size_t first = 0; first < symbols.size(); first += set_class.a) {
      if (shapes.steps() + kEvaluationsInLookup * lookups > end || stop.stop_requested())
        return beyond;
      std::vector<int> variables;
      for (const WrongSymbol& wrong : symbols.subspan(first, set_class.a))
        variables.push_back(wrong.variable);
      if (!seen.insert(Fingerprint(variables)).second) continue;
      ++lookups;
      ShapedSet set = shapes.Lookup(CanonicalOrder(Subgraph(code, variables)), set_class.b);
      if (!set.shape->has_states()) continue;
      const double harm = landscape.AddCandidate(*set.shape, set.placement());
      beyond.harm += harm;
      beyond.harm_on_edges += harm * set.shape->edges();
      beyond.sets.push_back(std::move(set));
    }
  }
  return beyond;
}

// The expected harm of the new sets of those classes, as labels move from where they started.
class Background {
 public:
  // All its sets together would do `harm` in a code of fresh labels, and have this many edges.
  Background(size_t groups, int order, double harm, double edges) : order_(order), moved_(groups) {
    for (size_t changed = 0; changed <= groups; ++changed) {
      const double kept = 1 - static_cast<double>(changed) / static_cast<double>(groups);
      harm_.push_back(harm * (1 - std::pow(kept, edges)));
    }
  }

  double total() const { return harm_[changed_]; }
  double Change(int move, int power) const { return harm_[ChangedAfter(move, power)] - total(); }
  void Apply(int move, int power) {
    changed_ = ChangedAfter(move, power);
    if (move < std::ssize(moved_)) moved_[move] = (moved_[move] + power) % order_;
  }

 private:
  // The moves of whole columns come last, and make no set real.
  int ChangedAfter(int move, int power) const {
    if (move >= std::ssize(moved_)) return changed_;
    return changed_ + (moved_[move] == 0 ? 1 : 0) - ((moved_[move] + power) % order_ == 0 ? 1 : 0);
  }

  int order_;
  std::vector<int> moved_;  // By group of edges.
  int changed_ = 0;
  std::vector<double> harm_;  // By the number of groups that have changed.
};

}  // namespace

std::optional<Annealed> AnnealLabels(Code& code, const Symmetry& symmetry, const SetSource& source,
                                     const FerModel& model, const AnnealSettings& settings,
                                     const std::stop_token& stop) {
  const LabelGroups groups(code, symmetry, settings.structure);
  ShapeBook shapes(code, SetFamily::kStable);
  LabelLandscape landscape(code, groups, model);
  SeenSets real;
  const uint64_t candidates = Fill(landscape, code, Orbits(code, symmetry), shapes, source,
                                   settings.evaluations, real, stop);
  const Beyond beyond =
      AddRealWords(landscape, code, shapes, model, settings, std::move(real), stop);
  // Labels that were chosen against such sets before have fewer than fresh ones would.
  const double of_fresh = std::max(beyond.harm, settings.least_background / model.unit());
  Background background(groups.edges.size(), code.q() - 1, of_fresh,
                        beyond.harm > 0 ? beyond.harm_on_edges / beyond.harm : 0);

  SeededRandom random(settings.seed);
  std::vector<int> moves;
  for (int move = 0; move < landscape.moves(); ++move) {
    if (landscape.Matters(move)) moves.push_back(move);
  }
  std::vector<uint8_t> best = landscape.logs();
  double least = landscape.total();
  const double initial = least;
  const auto budget = static_cast<double>(settings.evaluations);
  const uint64_t steps_to_fill = shapes.steps();
  const double work_to_fill = landscape.work();
  // From 0 to 1, by the work done or by the passes made.
  const auto progress = [&](uint64_t pass) {
    const auto solving = static_cast<double>(shapes.steps() - steps_to_fill);
    return std::max((landscape.work() - work_to_fill + solving) / budget,
                    static_cast<double>(pass) / kMaxPasses);
  };
  // A total that is all rounding error counts as nothing left to remove.
  for (uint64_t pass = 0; progress(pass) < 1 && least > 1e-9 * initial; ++pass) {
    random.Shuffle(moves);
    for (const int move : moves) {
      if (stop.stop_requested()) return std::nullopt;
      if (progress(pass) >= 1) break;
      const double unit = landscape.total() / static_cast<double>(moves.size());
      const double temperature = unit * kHot * std::pow(kCold / kHot, progress(pass));
      const int power = 1 + random.Below(code.q() - 2);

      if (landscape.Change(move, power) + background.Change(move, power) <
          -temperature * std::log(1 - random.Unit())) {
        landscape.Apply(move, power);
        background.Apply(move, power);
      }
    }
    if (landscape.total() + background.total() < least) {
      least = landscape.total() + background.total();
      best = landscape.logs();
    }
  }
  if (stop.stop_requested()) return std::nullopt;
  for (int edge = 0; edge < code.edges(); ++edge)
    code.set_label(edge, code.field().Power(best[edge]));
  Annealed annealed{candidates, std::max(least, 0.0), of_fresh * model.unit()};
  for (const ShapedSet& set : beyond.sets)
    ++(set.shape->Realise(set.placement(), best).empty() ? annealed.removed_beyond
                                                         : annealed.left_beyond);
  return annealed;
}

std::vector<bool> RealCandidates(const Code& code, const Symmetry& symmetry,
                                 const SetSource& source, uint64_t candidates) {
  ShapeBook shapes(code, SetFamily::kStable);
  const std::vector<uint8_t> logs = LabelLogs(code);
  std::vector<bool> real;
  VisitSource(code, Orbits(code, symmetry), shapes, source, 0, 1, [&](const SourceSet& found) {
    Shape& shape = *found.set.shape;
    if (shape.has_states()) {
      found.visit_copies(
          [&](const Placement& copy) { real.push_back(!shape.Realise(copy, logs).empty()); });
    }
    return real.size() < candidates;
  });
  return real;
}

}  // namespace subfloor
