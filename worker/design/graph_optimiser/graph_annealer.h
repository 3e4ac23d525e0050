#pragma once

#include <functional>
#include <optional>
#include <stop_token>
#include <vector>

#include "common/seeded_random.h"
#include "worker/design/graph_optimiser/failure_model.h"
#include "worker/design/graph_optimiser/found_subgraphs.h"

namespace subfloor {

// The moves of a graph's blocks, and the searches that are made of them. Work is in the nanoseconds
// that the model counts.
class GraphAnnealer {
 public:
  // No block moves to where it would close a cycle of this rate.
  static constexpr double kForbidden = 1e12;

  // The blocks of `columns` move, except those that are `kept`, and take their images along a chain
  // with them. `make_model` is given the graph and the number of those blocks.
  GraphAnnealer(CirculantArray array, Range columns, const std::vector<int>& kept, double all_work,
                uint64_t seed,
                const std::function<FailureModel(const LiftedGraph&, size_t)>& make_model,
                const std::stop_token& stop);

  FailureModel& model() { return model_; }
  const LiftedGraph& graph() const { return graph_; }
  int period() const {
    return graph_.first_block(columns_.end) - graph_.first_block(columns_.first);
  }
  void GoBackTo(const CirculantArray& array) { graph_ = LiftedGraph(array); }

  // Moves blocks of the first `columns` to other rows. Their shifts then have to be annealed
  // afresh.
  void SpreadRows(int columns);

  // Gibbs sampling of each block's place by the cycles, which is quick. Only the gravest sets can
  // turn a move down. The temperature starts at `hot` times the spread of a block's choices.
  void AnnealCycles(double work, double hot);

  // Metropolis steps under the whole model. The cycles propose them.
  void AnnealSets(double work);

  // Moves only the blocks that lie on more of what was found than a block does by chance, where the
  // model allows it. Returns the part of the FER that this should save, beside what the model says.
  double Break(FoundSubgraphs found, double work);

  // The last few graphs of the annealing, the latest first.
  const std::vector<CirculantArray>& remembered() const { return remembered_; }

 private:
  // A new shift for a block, or a block to swap rows with.
  struct Offer {
    int choice = 0;
    double cycles = 0;  // Through the block, once it has moved.
  };

  int z() const { return graph_.z(); }
  int ColumnOf(int block) const { return graph_.array().blocks[block].column; }
  std::vector<int> MovableBlocks(const std::vector<int>& kept) const;
  void ReportProgress() const;
  void Remember();
  std::vector<Offer> Offers(int block);
  static double Spread(std::vector<Offer> offers);
  double Slack(double temperature);
  size_t Draw(const std::vector<Offer>& offers, double temperature, size_t first);
  double PartnersCycles(const Offer& offer);
  Offer Move(int block, const Offer& offer);
  std::optional<Offer> Take(int block, const Offer& offer);
  double GraveSets(int block, const Offer& offer);
  std::vector<double> SetsThrough(int column);
  std::optional<double> ChangeInSets(const std::vector<int>& columns,
                                     const std::vector<double>& before, double most);
  std::optional<double> Improve(int block, double mean, double temperature, double bonus = 0);

  const std::stop_token& stop_;
  SeededRandom random_;
  LiftedGraph graph_;
  Range columns_;
  std::vector<int> movable_;
  double all_work_;
  FailureModel model_;
  std::vector<double> parts_;
  std::vector<CirculantArray> remembered_;
};

}  // namespace subfloor
