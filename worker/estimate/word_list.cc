#include "worker/estimate/word_list.h"
#include <algorithm>
#include <set>
#include "common/code/cut_circulants.h"

namespace subfloor {

std::optional<Listing> ListWords(const Code& code, const Orbits& orbits, const SetSource& source,
                                 int part, int parts, const ListLimits& limits,
                                 const std::stop_token& stop) {
  constexpr uint64_t kStepsInCopy = 5;
  Listing listing;
  ShapeBook shapes(code, SetFamily::kStable);
  Classifier classifier(code);
  const std::vector<uint8_t> logs = LabelLogs(code);
  // The decoder judges every trial, so words may come from a symmetry that holds only nearly.
  const std::optional<CutCirculants> cut =
      orbits.trivial() && code.q() == 2 ? CutCirculants::Find(code) : std::nullopt;
  std::set<WrongWord> turned;
  uint64_t words = 0;
  uint64_t copies = 0;
  const auto add = [&](const SetClass& set_class, const WrongWord& word) {
    std::vector<WrongSymbol>& symbols = listing.words[set_class];
    symbols.insert(symbols.end(), word.begin(), word.end());
    ++words;
  };
  // A symbol with one check is no absorbing set, but a saturated message cannot overturn it.
  for (int v = part; v < code.n() && !source.levels.empty(); v += parts) {
    const WrongWord single = {{v, 1}};
    if (code.variable_degree(v) <= 1) add(classifier.Analyse(single).set_class, single);
  }
  const auto visit = [&](const SourceSet& found) {
    const uint64_t work = copies + shapes.steps() / kStepsInCopy;
    if (words >= limits.words || work >= limits.copies || stop.stop_requested()) return false;
    Shape& shape = *found.set.shape;
    // A trap that is not stable has no realisations. It is listed as it is, and in a binary code
    // its images are the same kind of trap.
    const std::optional<WordAnalysis> trap =
        found.trap != nullptr ? std::optional(classifier.Analyse(*found.trap)) : std::nullopt;
    const bool unstable = trap && trap->stability == Stability::kUnstable;
    if (unstable && code.q() > 2) add(trap->set_class, *found.trap);
    found.visit_copies([&](const Placement& copy) {
      ++copies;
      if (unstable && code.q() == 2) {
        const Realisation ones{trap->set_class, std::vector<uint8_t>(shape.size())};
        add(trap->set_class, WordOf(code.field(), shape, copy, logs, ones));
      }
      for (const Realisation& real : shape.Realise(copy, logs))
        add(real.set_class, WordOf(code.field(), shape, copy, logs, real));
    });
    if (!trap || !cut || !turned.insert(*found.trap).second) return true;
    SetClass set_class = trap->set_class;
    for (int steps = 1; steps < cut->z(); ++steps) {
      const std::optional<WrongWord> turn = cut->Turn(code, *found.trap, steps);
      if (!turn || !turned.insert(*turn).second) continue;
      set_class.a = static_cast<int>(turn->size());
      add(set_class, *turn);
    }
    return true;
  };
  listing.complete = VisitSource(code, orbits, shapes, source, part, parts, visit,
                                 SourceOrder::kTrapsFirstAsGiven);
  if (stop.stop_requested()) return std::nullopt;
  return listing;
}

}  // namespace subfloor
