#pragma once

#include <stop_token>
#include <vector>

#include <cmath>
#include <optional>
#include "common/code/chain.h"
#include "common/sets/classify.h"
#include "worker/design/construction/rooted_sets.h"
#include "worker/design/graph_optimiser/class_rates.h"
#include "worker/design/graph_optimiser/closed_cycles.h"
#include "worker/design/graph_optimiser/closed_thetas.h"

namespace subfloor {

// A row of a measured profile.
struct Cause {
  SetClass set_class;
  double share = 0;          // Of the FER.
  std::vector<int> example;  // The variables of one such set, if any is known.
};

// The FER that one set of a class causes, over that of the whole code.
using KnownRates = std::map<ClassRates::Size, double>;

// Predicts the FER of a graph whose blocks move, over that of the code that it started as. The
// classes that are quick to enumerate count set by set, each at the rate measured for its class.
// The failures in larger or sparser sets, and the diffuse ones, are put down to 6-cycles,
// 8-cycles and thetas, by the degrees of their variables.
//
// The graph and `stop` outlive it. Not thread-safe.
class FailureModel {
 public:
  // In a coupled chain, the `columns` of one position stand for those of all. `known` is from
  // earlier graphs, and keeps the classes that this one has got rid of from coming back. Weighing
  // the sets through a column is to take about `work_in_column` nanoseconds at most. If a pass
  // over the cycles of all columns would take more than `work_in_pass`, a sample stands for them.
  FailureModel(const Code& code, const LiftedGraph& graph, Range columns,
               const std::vector<Cause>& causes, const KnownRates& known, double work_in_column,
               double work_in_pass, const std::stop_token& stop);

  // A model of cycles alone, each at the rate of its length.
  FailureModel(const LiftedGraph& graph, CycleWeights rates, const std::stop_token& stop);

  // Whether it counts the sets of this cause one by one, and not by their cycles.
  bool Counts(const Code& code, const Cause& cause) const;
  // How much a variable of each column adds to the rate of a cycle.
  const std::vector<double>& column_weights() const { return column_weights_; }

  // The blocks whose cycles stand for those of all.
  const std::vector<int>& sample() const { return sample_; }
  // The sizes that are enumerated, rising.
  const std::vector<SearchRange>& ranges() const { return ranges_; }
  // The part of those in which a single set, with its copies, would raise the FER by much.
  const std::vector<SearchRange>& grave_ranges() const { return grave_ranges_; }
  // Those that were known, and those of the classes that matter in this graph.
  const KnownRates& known() const { return known_; }
  // The part of the measured failures that the ranges hold.
  double share_of_sets() const { return share_of_sets_; }

  // The part of the prediction from the sets of one range that have a variable in a column. It may
  // stop counting above `enough`.
  double OfSets(int column, const SearchRange& range, double enough = HUGE_VAL);

  // The part from the cycles through a block, if its column's first variable were on each check.
  void OfCycles(int block, std::span<const int> checks, std::vector<double>& parts);
  double OfCycles(int block);

  struct Prediction {
    double fer = 0;
    double sets = 0;  // In the ranges.
  };
  Prediction Predict();

  // About how many nanoseconds all calls have taken.
  double work() const { return sets_.work() + cycles_->work() + (thetas_ ? thetas_->work() : 0); }

 private:
  bool Affords(int a, int b, double work);
  void ChooseRanges(const std::vector<Cause>& causes, double work_in_column);
  bool IsEnumerated(const SetClass& set_class) const;
  int Sent(std::span<const int> members) const;
  // Calls visit(sent variables, b, the number of sets that this one stands for).
  template <class Visit>
  void VisitAllSets(const Visit& visit);
  void FitSets(const std::vector<Cause>& causes);
  std::vector<double> ColumnWeights(const std::vector<Cause>& causes) const;
  void DrawSample(double work_in_pass);
  void FitCycles(const Code& code, const std::vector<Cause>& causes, double work_in_pass);
  void FitThetas(double share);
  int CheckOf(int block) const;

  const LiftedGraph& graph_;
  Range columns_;
  bool binary_;
  std::vector<bool> punctured_;  // By column.
  RootedSets sets_;
  std::vector<SearchRange> ranges_;
  std::vector<SearchRange> grave_ranges_;
  KnownRates known_;
  double share_of_sets_ = 0;
  ClassRates rates_;
  std::vector<double> column_weights_;
  std::optional<ClosedCycles> cycles_;
  std::vector<int> sample_;
  double blocks_for_each_ = 1;  // In the sample.
  CycleWeights cycle_rates_;
  std::optional<ClosedThetas> thetas_;  // Only if they matter, since they are slow to count.
  double theta_rate_ = 0;
};

}  // namespace subfloor
