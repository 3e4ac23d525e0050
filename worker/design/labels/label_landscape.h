#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "worker/design/labels/fer_model.h"
#include "worker/design/labels/label_groups.h"
#include "worker/search/shape.h"

namespace subfloor {

// The predicted floor of a code as a function of its labels: the sum of the contributions of every
// candidate set, whether or not the present labels make it real. So a change that removes one set
// and creates another shows as such.
//
// A *move* multiplies some labels by a power of alpha: those of one group, or all those of one
// group of columns. The latter leaves every set as real as it was, and changes only its values.
// The shapes, the groups and the model must outlive it. Not thread-safe.
class LabelLandscape {
 public:
  // Each group of `code` starts with the label of its first edge.
  LabelLandscape(const Code& code, const LabelGroups& groups, const FerModel& model);

  // The shape has states. Returns what the copy adds to the total.
  double AddCandidate(Shape& shape, const Placement& copy);
  // Over all candidates, the moves that touch each.
  size_t incidences() const { return incidences_; }

  int moves() const { return static_cast<int>(moves_.size()); }
  bool Matters(int move) const { return !moves_[move].touched.empty(); }

  // The work done so far. Looking at a candidate counts 1, and more if it has many realisations.
  double work() const { return work_; }
  // About the work of trying every move once. It holds until the first move is tried.
  double PassWork() const {
    return candidates_.empty()
               ? 0
               : static_cast<double>(incidences_) * work_ / static_cast<double>(candidates_.size());
  }

  double total() const { return total_; }
  // What a move by alpha^power, 0 < power < q - 1, would add to the total.
  double Change(int move, int power) { return Walk<false>(move, power); }
  void Apply(int move, int power) { total_ += Walk<true>(move, power); }

  // The logarithm of each edge's label.
  const std::vector<uint8_t>& logs() const { return logs_; }

 private:
  struct Priced {
    float factor;
    std::vector<uint8_t> logs;
  };
  // A shape with the price of its realisations in each state met so far.
  struct PricedShape {
    Shape* shape;
    absl::flat_hash_map<Shape::State, std::vector<Priced>> states;
  };
  struct Candidate {
    Shape::State state;
    PricedShape* shape;
    uint32_t first_edge;
    float copies;
    float contribution;
  };
  struct Touch {
    uint32_t candidate;
    uint32_t step;  // An index into steps_: what a move by alpha adds to the state.
  };
  struct Move {
    std::vector<int> edges;
    std::vector<Touch> touched;
  };

  float ContributionOf(const Candidate& candidate, Shape::State state);
  void AddTouch(int move, uint32_t candidate, Shape::State step);
  void Turn(const Move& move, int power);
  template <bool kApply>
  double Walk(int move, int power);

  const LabelGroups& groups_;
  const FerModel& model_;
  int order_;
  bool grouped_;
  std::vector<uint8_t> logs_;
  std::vector<Move> moves_;  // The groups of edges, then those of columns.
  std::map<const Shape*, PricedShape> shapes_;
  std::vector<Candidate> candidates_;
  std::vector<int> candidate_edges_;
  absl::flat_hash_map<uint64_t, uint32_t> twins_;  // Candidates by shape and groups.
  std::vector<Shape::State> steps_ = {0};
  absl::flat_hash_map<Shape::State, uint32_t> step_index_ = {{0, 0}};
  size_t incidences_ = 0;
  double total_ = 0;
  double work_ = 0;
};

}  // namespace subfloor
