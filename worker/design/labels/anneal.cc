#include "worker/design/labels/anneal.h"

#include <algorithm>
#include <cmath>

#include "common/seeded_random.h"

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

uint64_t Fill(LabelLandscape& landscape, const Code& code, const Orbits& orbits, ShapeBook& shapes,
              const SetSource& source, uint64_t evaluations, const std::stop_token& stop) {
  uint64_t candidates = 0;
  uint64_t solving_in_pass = 0;
  VisitSource(code, orbits, shapes, source, 0, 1, [&](const SourceSet& found) {
    Shape& shape = *found.set.shape;
    if (shape.has_states()) {
      const uint64_t steps_before = shapes.steps();
      found.visit_copies([&](const Placement& copy) {
        landscape.AddCandidate(shape, copy);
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

}  // namespace

std::optional<Annealed> AnnealLabels(Code& code, const Symmetry& symmetry, const SetSource& source,
                                     const FerModel& model, const AnnealSettings& settings,
                                     const std::stop_token& stop) {
  const LabelGroups groups(code, symmetry, settings.structure);
  ShapeBook shapes(code, SetFamily::kStable);
  LabelLandscape landscape(code, groups, model);
  const uint64_t candidates =
      Fill(landscape, code, Orbits(code, symmetry), shapes, source, settings.evaluations, stop);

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

      if (landscape.Change(move, power) < -temperature * std::log(1 - random.Unit())) {
        landscape.Apply(move, power);
      }
    }
    if (landscape.total() < least) {
      least = landscape.total();
      best = landscape.logs();
    }
  }
  if (stop.stop_requested()) return std::nullopt;
  for (int edge = 0; edge < code.edges(); ++edge)
    code.set_label(edge, code.field().Power(best[edge]));
  return Annealed{candidates, std::max(least, 0.0)};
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
