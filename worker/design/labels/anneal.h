#pragma once

#include <optional>
#include <stop_token>

#include "worker/design/labels/label_landscape.h"
#include "worker/estimate/word_list.h"
#include "worker/search/set_source.h"

namespace subfloor {

struct AnnealSettings {
  LabelStructure structure;
  uint64_t evaluations = 0;  // Of one candidate each: the work to spend.
  uint64_t seed = 0;
  // Words that are real in the code. The worst of them are weighed even if their candidates are
  // not.
  WordList real_words;
  double least_background = 0;  // As in Annealed, from an earlier search.
};

struct Annealed {
  uint64_t candidates = 0;
  double predicted_fer = 0;  // In the unit of the model.
  // The FER that the real words beyond the candidates stand for, and how many of their sets are
  // gone and left.
  double background = 0;
  uint64_t removed_beyond = 0;
  uint64_t left_beyond = 0;
};

// Searches the labels of `code` by simulated annealing for the least predicted FER over the
// candidates of `source`, and leaves the best it finds. Returns nothing if `stop` cut it short.
std::optional<Annealed> AnnealLabels(Code& code, const Symmetry& symmetry, const SetSource& source,
                                     const FerModel& model, const AnnealSettings& settings,
                                     const std::stop_token& stop = {});

// For each of the first `candidates` that AnnealLabels would weigh, whether `code` makes it real.
std::vector<bool> RealCandidates(const Code& code, const Symmetry& symmetry,
                                 const SetSource& source, uint64_t candidates);

}  // namespace subfloor
