#include "worker/design/graph_optimiser/graph_annealer.h"

#include <algorithm>
#include <numeric>

#include "common/stop_scope.h"
#include "worker/design/graph_optimiser/base_spreading.h"

namespace subfloor {
namespace {

// The places that an edge is offered at each turn.
constexpr int kPartners = 24;
constexpr double kLateInSearch = 0.5;

}  // namespace

GraphAnnealer::GraphAnnealer(
    CirculantArray array, Range columns, const std::vector<int>& kept, double all_work,
    uint64_t seed, const std::function<FailureModel(const LiftedGraph&, size_t)>& make_model,
    const std::stop_token& stop)
    : stop_(stop),
      random_(seed),
      graph_(std::move(array)),
      columns_(columns),
      movable_(MovableBlocks(kept)),
      all_work_(all_work),
      model_(make_model(graph_, movable_.size())) {}

void GraphAnnealer::SpreadRows(int columns) {
  std::vector<int> blocks = movable_;
  std::erase_if(blocks, [&](int block) { return ColumnOf(block) >= columns; });
  CirculantArray array = graph_.array();
  SpreadBase(array, blocks, model_.column_weights(), random_);
  GoBackTo(array);
}

void GraphAnnealer::AnnealCycles(double work, double hot) {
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

void GraphAnnealer::AnnealSets(double work) {
  // The temperature falls between these, in units of a block's mean part of the prediction.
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
      const double mean = std::max(predicted, 1e-3 * first) / static_cast<double>(movable_.size());
      predicted +=
          Improve(movable_[i], mean, mean * kHot * std::pow(kCold / kHot, done)).value_or(0);
      done = (model_.work() - start) / work;
    }
    if (done > kLateInSearch) Remember();
  }
}

double GraphAnnealer::Break(FoundSubgraphs found, double work) {
  // A block that has moved lies on subgraphs of the same kinds, which nothing has found yet.
  struct Usual {
    double share = 0;
    double blocks = 0;
  };
  std::map<int, Usual> by_weight;
  for (const int block : movable_) {
    Usual& usual = by_weight[graph_.weight(ColumnOf(block))];
    usual.share += found.On(block);
    ++usual.blocks;
  }
  const auto excess = [&](int block) {
    const Usual& usual = by_weight.at(graph_.weight(ColumnOf(block)));
    return found.On(block) - usual.share / usual.blocks;
  };
  std::vector<int> untried = movable_;
  std::erase_if(untried, [&](int block) { return excess(block) <= 0; });
  const double end = model_.work() + work;
  double saved = 0;
  while (!untried.empty() && model_.work() < end && !stop_.stop_requested()) {
    const int block = std::ranges::max(untried, {}, excess);
    const double bonus = excess(block);
    if (bonus <= 0) break;
    std::erase(untried, block);
    if (!Improve(block, 0, 0, bonus)) continue;
    found.Break(block);
    saved += bonus;
  }
  return saved;
}

void GraphAnnealer::ReportProgress() const {
  StopScope::ReportProgress(std::min(0.99, model_.work() / all_work_));
}

std::vector<int> GraphAnnealer::MovableBlocks(const std::vector<int>& kept) const {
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

void GraphAnnealer::Remember() {
  constexpr size_t kMost = 12;
  remembered_.insert(remembered_.begin(), graph_.array());
  if (remembered_.size() > kMost) remembered_.pop_back();
}

// The first is to stay where it is.
std::vector<GraphAnnealer::Offer> GraphAnnealer::Offers(int block) {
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
double GraphAnnealer::Spread(std::vector<Offer> offers) {
  std::erase_if(offers, [](const Offer& offer) { return offer.cycles > kForbidden / 2; });
  if (offers.empty()) return 0;
  std::ranges::sort(offers, {}, &Offer::cycles);
  return offers[offers.size() / 2].cycles - offers[0].cycles;
}

// How much worse a step may be and still be taken.
double GraphAnnealer::Slack(double temperature) {
  return -temperature * std::log1p(-random_.Unit());
}

// One of the offers from `first` on, with the chance e^(-cycles / temperature).
size_t GraphAnnealer::Draw(const std::vector<Offer>& offers, double temperature, size_t first) {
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

double GraphAnnealer::PartnersCycles(const Offer& offer) {
  return z() > 1 ? 0 : model_.OfCycles(offer.choice);
}

// Returns the offer that undoes it.
GraphAnnealer::Offer GraphAnnealer::Move(int block, const Offer& offer) {
  if (z() == 1) {
    graph_.SwapRows(block, offer.choice);
    return offer;
  }
  const Offer undo = {graph_.array().blocks[block].shift};
  for (int same = block % period(); same < std::ssize(graph_.array().blocks); same += period())
    graph_.SetShift(same, offer.choice);
  return undo;
}

// The same, unless it would add a 4-cycle.
std::optional<GraphAnnealer::Offer> GraphAnnealer::Take(int block, const Offer& offer) {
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

double GraphAnnealer::GraveSets(int block, const Offer& offer) {
  double part = 0;
  for (const SearchRange& range : model_.grave_ranges()) {
    part += model_.OfSets(ColumnOf(block), range);
    if (z() == 1) part += model_.OfSets(ColumnOf(offer.choice), range);
  }
  return part;
}

// By range.
std::vector<double> GraphAnnealer::SetsThrough(int column) {
  std::vector<double> parts;
  for (const SearchRange& range : model_.ranges()) parts.push_back(model_.OfSets(column, range));
  return parts;
}

// The change in the sets through some columns, or nothing once it shows that it is above `most`.
// Small sets are quick to find, and turn most moves down.
std::optional<double> GraphAnnealer::ChangeInSets(const std::vector<int>& columns,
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

// Tries some moves of a block until one is taken, and returns the change in the prediction. Any
// move saves `bonus` beside that.
std::optional<double> GraphAnnealer::Improve(int block, double mean, double temperature,
                                             double bonus) {
  // More for a block on many failures. A column has a few times the mean part of a block.
  constexpr double kMostTries = 12;
  const std::vector<double> own = SetsThrough(ColumnOf(block));
  std::vector<Offer> offers = Offers(block);
  const double part = std::reduce(own.begin(), own.end()) + offers[0].cycles + bonus;
  const double loose = std::max(temperature, Spread(offers) / 4);
  for (double tries = part < 2 * kMostTries * mean ? part / mean / 2 : kMostTries;
       tries > random_.Unit() && offers.size() > 1; --tries) {
    const size_t drawn = Draw(offers, loose, 1);
    const Offer offer = offers[drawn];
    offers.erase(offers.begin() + static_cast<ptrdiff_t>(drawn));
    std::vector<int> columns = {ColumnOf(block)};
    std::vector<double> before = own;
    double change = offer.cycles - offers[0].cycles - PartnersCycles(offer);
    const double slack = Slack(temperature) + bonus;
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
  return std::nullopt;
}

}  // namespace subfloor
