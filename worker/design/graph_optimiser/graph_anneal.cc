#include "worker/design/graph_optimiser/graph_anneal.h"

#include <algorithm>
#include <numeric>

#include "common/code/rank.h"
#include "common/seeded_random.h"
#include "common/stop_scope.h"

namespace subfloor {
namespace {

// The places that an edge is offered at each turn.
constexpr int kPartners = 24;
// Of the model's work, on a core with AVX2 of about 2020.
constexpr double kWorkInSecond = 0.6e9;

// One position of a chain, away from its ends. Any other code is a chain of one.
Range ColumnsToWeigh(const Code& code, int z) {
  const std::optional<Chain> chain = z > 1 ? FindChain(code) : std::nullopt;
  if (!chain || chain->block_variables % z != 0 || chain->block_checks % z != 0)
    return {0, code.n() / z};
  const int period = chain->block_variables / z;
  return {chain->positions / 2 * period, (chain->positions / 2 + 1) * period};
}

class GraphAnnealer {
 public:
  GraphAnnealer(const Code& code, const std::vector<Cause>& causes, const GraphSearchPlan& plan,
                const std::stop_token& stop)
      : stop_(stop),
        random_(plan.seed),
        graph_(ArrayOf(code, plan.circulant)),
        columns_(ColumnsToWeigh(code, plan.circulant)),
        movable_(MovableBlocks(plan.kept)),
        all_work_(kWorkInSecond * plan.seconds),
        // Each block should get a dozen moves weighed in full.
        model_(code, graph_, columns_, causes, plan.known,
               all_work_ / 12 / static_cast<double>(movable_.size() + 1), all_work_ / 12, stop) {}

  FailureModel& model() { return model_; }
  void GoBackTo(const CirculantArray& array) { graph_ = LiftedGraph(array); }

  // Gibbs sampling of each block's place by the cycles, which is quick. Only the gravest sets can
  // turn a move down.
  void AnnealCycles(double work, bool afresh) {
    // The temperature falls between these, in units of the spread of a block's choices.
    const double hot = afresh ? 0.5 : 0.1;
    constexpr double kCold = 0.01;
    const double start = model_.work();
    std::vector<double> spreads;
    for (const int block : movable_) {
      if (std::ranges::binary_search(model_.sample(), block))
        spreads.push_back(Spread(Offers(block)));
    }
    if (spreads.empty()) return;
    std::ranges::sort(spreads);
    for (double done = 0; done < 1 && !stop_.stop_requested();) {
      done = (model_.work() - start) / work;
      const double temperature =
          done < 1 ? spreads[spreads.size() / 2] * hot * std::pow(kCold / hot, done) : 0;
      random_.Shuffle(movable_);
      for (const int block : movable_) {
        // A long graph may not get through its last sweep, or even its first.
        if (model_.work() - start > work + all_work_ / 6) break;
        ReportProgress();
        const std::vector<Offer> offers = Offers(block);
        const Offer& offer = offers[Draw(offers, temperature, 0)];
        if (&offer == offers.data()) continue;
        const double before = offers[0].cycles + PartnersCycles(offer);
        const std::optional<Offer> undo = Take(block, offer);
        if (!undo) continue;
        const bool worse =
            z() == 1 && offer.cycles + PartnersCycles(offer) - before > Slack(temperature);
        const double grave = worse ? 0 : GraveSets(block, offer);
        if (!worse && grave == 0) continue;
        Move(block, *undo);
        if (!worse && grave <= GraveSets(block, offer)) Move(block, offer);
      }
      if (done > kLateInSearch) Remember();
    }
  }

  // Metropolis steps under the whole model. The cycles propose them.
  void AnnealSets(double work) {
    // The same in units of a block's mean part of the prediction.
    constexpr double kHot = 0.6;
    constexpr double kCold = 0.03;
    if (movable_.empty()) return;
    const double start = model_.work();
    double predicted = model_.Predict().fer;
    const double first = predicted;
    for (double done = 0; done < 1 && !stop_.stop_requested();) {
      random_.Shuffle(movable_);
      for (size_t i = 0; i < movable_.size() && done < 1; ++i) {
        ReportProgress();
        const double mean =
            std::max(predicted, 1e-3 * first) / static_cast<double>(movable_.size());
        predicted += Improve(movable_[i], mean, mean * kHot * std::pow(kCold / kHot, done));
        done = (model_.work() - start) / work;
      }
      if (done > kLateInSearch) Remember();
    }
  }

  // The last few graphs, the latest first.
  const std::vector<CirculantArray>& remembered() const { return remembered_; }

 private:
  static constexpr double kLateInSearch = 0.5;

  // A new shift for a block, or a block to swap rows with.
  struct Offer {
    int choice = 0;
    double cycles = 0;  // Through the block, once it has moved.
  };

  void ReportProgress() const {
    StopScope::ReportProgress(std::min(0.99, model_.work() / all_work_));
  }

  int z() const { return graph_.z(); }
  int ColumnOf(int block) const { return graph_.array().blocks[block].column; }

  std::vector<int> MovableBlocks(const std::vector<int>& kept) const {
    std::vector<bool> is_kept(columns_.size());
    for (const int column : kept) is_kept[column % columns_.size()] = true;
    std::vector<int> blocks;
    for (int column = columns_.first; column < columns_.end; ++column) {
      if (is_kept[column % columns_.size()] || graph_.weight(column) < 2) continue;
      for (int i = 0; i < graph_.weight(column); ++i)
        blocks.push_back(graph_.first_block(column) + i);
    }
    return blocks;
  }

  void Remember() {
    constexpr size_t kMost = 12;
    remembered_.insert(remembered_.begin(), graph_.array());
    if (remembered_.size() > kMost) remembered_.pop_back();
  }

  // The first is to stay where it is.
  std::vector<Offer> Offers(int block) {
    const auto [row, column, shift] = graph_.array().blocks[block];
    std::vector<Offer> offers;
    std::vector<int> checks;
    for (int i = 0; i < (z() > 1 ? z() : kPartners); ++i) {
      if (z() > 1) {
        offers.push_back({(shift + i) % z()});
        checks.push_back(row * z() + (z() - offers.back().choice) % z());
      } else {
        offers.push_back(
            {i == 0 ? block : movable_[random_.Below(static_cast<int>(movable_.size()))]});
        checks.push_back(graph_.array().blocks[offers.back().choice].row);
      }
    }
    model_.OfCycles(block, checks, parts_);
    for (size_t i = 0; i < offers.size(); ++i) offers[i].cycles = parts_[i];
    return offers;
  }

  // Of the better half, which leaves out those that close a 4-cycle.
  static double Spread(std::vector<Offer> offers) {
    std::ranges::sort(offers, {}, &Offer::cycles);
    return offers[offers.size() / 2].cycles - offers[0].cycles;
  }

  // How much worse a step may be and still be taken.
  double Slack(double temperature) { return -temperature * std::log1p(-random_.Unit()); }

  // One of the offers from `first` on, with the chance e^(-cycles / temperature).
  size_t Draw(const std::vector<Offer>& offers, double temperature, size_t first) {
    size_t best = first;
    double least = HUGE_VAL;
    for (size_t i = first; i < offers.size(); ++i) {
      // The noise of a draw is seldom this large.
      constexpr double kOutOfReach = 12;
      if (offers[i].cycles - kOutOfReach * temperature > least) continue;
      const double drawn = offers[i].cycles + temperature * std::log(Slack(1) + 1e-300);
      if (drawn < least) std::tie(least, best) = std::pair(drawn, i);
    }
    return best;
  }

  double PartnersCycles(const Offer& offer) { return z() > 1 ? 0 : model_.OfCycles(offer.choice); }

  // Returns the offer that undoes it.
  Offer Move(int block, const Offer& offer) {
    if (z() == 1) {
      graph_.SwapRows(block, offer.choice);
      return offer;
    }
    const Offer undo = {graph_.array().blocks[block].shift};
    const int period = graph_.first_block(columns_.end) - graph_.first_block(columns_.first);
    for (int same = block % period; same < std::ssize(graph_.array().blocks); same += period)
      graph_.SetShift(same, offer.choice);
    return undo;
  }

  // The same, unless it would add a 4-cycle.
  std::optional<Offer> Take(int block, const Offer& offer) {
    const auto four_cycles = [&] {
      return graph_.FourCycles(ColumnOf(block)) +
             (z() > 1 ? 0 : graph_.FourCycles(ColumnOf(offer.choice)));
    };
    const int before = four_cycles();
    const Offer undo = Move(block, offer);
    if (four_cycles() <= before) return undo;
    Move(block, undo);
    return std::nullopt;
  }

  double GraveSets(int block, const Offer& offer) {
    double part = 0;
    for (const SearchRange& range : model_.grave_ranges()) {
      part += model_.OfSets(ColumnOf(block), range);
      if (z() == 1) part += model_.OfSets(ColumnOf(offer.choice), range);
    }
    return part;
  }

  // By range.
  std::vector<double> SetsThrough(int column) {
    std::vector<double> parts;
    for (const SearchRange& range : model_.ranges()) parts.push_back(model_.OfSets(column, range));
    return parts;
  }

  // The change in the sets through some columns, or nothing once it shows that it is above `most`.
  // Small sets are quick to find, and turn most moves down.
  std::optional<double> ChangeInSets(const std::vector<int>& columns,
                                     const std::vector<double>& before, double most) {
    // A move seldom does away with more of a column's larger sets.
    constexpr double kMostGone = 0.6;
    double later = std::reduce(before.begin(), before.end());
    double change = 0;
    for (size_t i = 0; i < before.size(); ++i) {
      later -= before[i];
      change -= before[i];
      const double limit = most + kMostGone * std::max(0.0, later);
      for (const int column : columns)
        change += model_.OfSets(column, model_.ranges()[i], limit - change);
      if (change > limit) return std::nullopt;
    }
    return change <= most ? std::optional(change) : std::nullopt;
  }

  // Tries some moves of a block until one is taken, and returns the change in the prediction.
  double Improve(int block, double mean, double temperature) {
    // More for a block on many failures. A column has a few times the mean part of a block.
    constexpr double kMostTries = 12;
    const std::vector<double> own = SetsThrough(ColumnOf(block));
    std::vector<Offer> offers = Offers(block);
    const double part = std::reduce(own.begin(), own.end()) + offers[0].cycles;
    const double loose = std::max(temperature, Spread(offers) / 4);
    for (double tries = std::min(kMostTries, part / mean / 2);
         tries > random_.Unit() && offers.size() > 1; --tries) {
      const size_t drawn = Draw(offers, loose, 1);
      const Offer offer = offers[drawn];
      offers.erase(offers.begin() + static_cast<ptrdiff_t>(drawn));
      std::vector<int> columns = {ColumnOf(block)};
      std::vector<double> before = own;
      double change = offer.cycles - offers[0].cycles - PartnersCycles(offer);
      const double slack = Slack(temperature);
      if (z() > 1 && change - std::reduce(own.begin(), own.end()) > slack) continue;
      if (z() == 1) {
        if (ColumnOf(offer.choice) == columns[0]) continue;
        columns.push_back(ColumnOf(offer.choice));
        std::ranges::transform(before, SetsThrough(columns[1]), before.begin(), std::plus());
      }
      const std::optional<Offer> undo = Take(block, offer);
      if (!undo) continue;
      change += PartnersCycles(offer);
      if (const auto in_sets = ChangeInSets(columns, before, slack - change))
        return change + *in_sets;
      Move(block, *undo);
    }
    return 0;
  }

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

// An encoder may solve for the last columns, and needs them to stay independent.
std::pair<int, int> Ranks(const Code& code) {
  std::vector<int> leading(std::max(0, code.n() - code.checks()));
  std::iota(leading.begin(), leading.end(), 0);
  Code whole(code.field(), code.n(), code.checks(), code.Entries());
  return {Rank(whole), Rank(Shortened(whole, leading))};
}

}  // namespace

std::optional<AnnealedGraph> AnnealGraph(const Code& code, const std::vector<Cause>& causes,
                                         const GraphSearchPlan& plan, const std::stop_token& stop) {
  GraphAnnealer annealer(code, causes, plan, stop);
  FailureModel& model = annealer.model();
  AnnealedGraph result{
      .code = code, .before = model.Predict(), .ranges = model.ranges(), .known = model.known()};
  const double work = kWorkInSecond * plan.seconds;
  const double on_cycles = std::clamp(1 - 1.5 * model.share_of_sets(), plan.afresh ? 0.1 : 0, 0.9);
  if (on_cycles > 0) annealer.AnnealCycles(on_cycles * work, plan.afresh);
  annealer.AnnealSets((1 - on_cycles) * work);
  result.after = model.Predict();
  if (stop.stop_requested()) return std::nullopt;
  if (result.after.fer < result.before.fer) {
    const auto [rank, of_last] = Ranks(code);
    for (const CirculantArray& array : annealer.remembered()) {
      Code changed = LiftedGraph(array).Labelled(code);
      const auto [new_rank, new_of_last] = Ranks(changed);
      // Swapped edges nearly always leave some check without any of the last columns, and a
      // non-binary code gets new labels anyway.
      const bool last_matter = plan.circulant > 1 && code.q() == 2 && of_last == rank;
      if (new_rank != rank || (last_matter && new_of_last < rank)) continue;
      if (&array != annealer.remembered().data()) {
        annealer.GoBackTo(array);
        result.after = model.Predict();
        if (result.after.fer >= result.before.fer) continue;
      }
      result.code = std::move(changed);
      return result;
    }
    result.rank_in_the_way = true;
  }
  result.after = result.before;
  return result;
}

}  // namespace subfloor
