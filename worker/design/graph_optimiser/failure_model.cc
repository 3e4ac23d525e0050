#include "worker/design/graph_optimiser/failure_model.h"

#include <algorithm>
#include <numeric>

#include "common/seeded_random.h"
#include "common/stats/weights.h"

namespace subfloor {
namespace {

// A profile counts a set's unsatisfied checks with its labels. A graph only has the checks that are
// bound to be.
int UnsatisfiedInGraph(const SetClass& of, bool binary) { return binary ? of.b : of.d1; }

int OverlapOf(const LiftedGraph& graph) {
  std::vector<int> roots;
  for (int v = 0; v < graph.n(); v += graph.z()) roots.push_back(v);
  return LargestOverlap(graph, roots);
}

// The 6-cycles and 8-cycles among some variables.
CycleWeights CyclesAmong(const Code& code, const std::vector<int>& variables) {
  std::vector<Entry> entries;
  for (int i = 0; i < std::ssize(variables); ++i) {
    for (const int check : code.variable_checks(variables[i])) entries.push_back({check, i});
  }
  const auto size = static_cast<int>(variables.size());
  const LiftedGraph graph(ArrayOf(Code(Field(2), size, code.checks(), entries), 1));
  ClosedCycles closed(graph, std::vector<double>(size, 1));
  CycleWeights cycles;
  for (int block = 0; block < graph.edges(); ++block) {
    closed.Release(block);
    const CycleWeights through = closed.At(graph.array().blocks[block].row);
    cycles.six += through.six / 6;
    cycles.eight += through.eight / 8;
  }
  return cycles;
}

bool HoldsTheta(const Code& code, const std::vector<int>& variables) {
  const auto meet = [&](int v, int w) {
    return v != w && std::ranges::any_of(code.variable_checks(v),
                                         [&](int check) { return code.FindEdge(check, w) >= 0; });
  };
  for (const int v : variables) {
    for (const int w : variables) {
      if (v < w &&
          std::ranges::count_if(variables, [&](int u) { return meet(v, u) && meet(u, w); }) >= 3)
        return true;
    }
  }
  return false;
}

bool IsTheta(const Code& code, const Cause& cause) {
  return HoldsTheta(code, cause.example) && CyclesAmong(code, cause.example).six == 0;
}

}  // namespace

FailureModel::FailureModel(const Code& code, const LiftedGraph& graph, Range columns,
                           const std::vector<Cause>& causes, const KnownRates& known,
                           double work_in_column, double work_in_pass, const std::stop_token& stop)
    : graph_(graph),
      columns_(columns),
      binary_(code.q() == 2),
      sets_(graph, OverlapOf(graph), stop),
      known_(known) {
  std::vector<int> unsent(graph.array().columns);
  for (const int v : code.punctured()) ++unsent[v / graph.z()];
  for (const int count : unsent) punctured_.push_back(2 * count > graph.z());
  ChooseRanges(causes, work_in_column);
  FitSets(causes);
  std::vector<Cause> others = causes;
  std::erase_if(others, [&](const Cause& cause) { return IsEnumerated(cause.set_class); });
  FitCycles(code, others, work_in_pass);
}

FailureModel::FailureModel(const LiftedGraph& graph, CycleWeights rates,
                           const std::stop_token& stop)
    : graph_(graph),
      columns_{0, graph.array().columns},
      binary_(true),
      sets_(graph, 1, stop),
      column_weights_(graph.array().columns, 1),
      cycles_(std::in_place, graph, column_weights_, rates.eight > 0),
      sample_(graph.array().blocks.size()),
      cycle_rates_(rates) {
  std::iota(sample_.begin(), sample_.end(), 0);
}

bool FailureModel::Counts(const Code& code, const Cause& cause) const {
  return IsEnumerated(cause.set_class) || (thetas_ && IsTheta(code, cause));
}

// By the mean of a few columns.
bool FailureModel::Affords(int a, int b, double work) {
  constexpr int kProbes = 4;
  const double end = sets_.work() + kProbes * work;
  const auto go_on = [](std::span<const int> /*members*/, int /*b*/) { return true; };
  for (int i = 0; i < kProbes; ++i) {
    const int column = columns_.first + (2 * i + 1) * columns_.size() / (2 * kProbes);
    if (sets_.work() >= end || !sets_.Visit(column, a, b, go_on, end - sets_.work())) return false;
  }
  return true;
}

// A class brings in all that are smaller and denser, which are quicker to find and do more damage.
void FailureModel::ChooseRanges(const std::vector<Cause>& causes, double work_in_column) {
  constexpr double kLeastShare = 0.005;
  std::map<ClassRates::Size, double> shares;
  for (const Cause& cause : causes)
    shares[{cause.set_class.a, UnsatisfiedInGraph(cause.set_class, binary_)}] += cause.share;
  for (const auto& [size, rate] : known_) shares[size] += rate;
  std::vector<int> max_b(ClassRates::kLargest + 1, -1);
  const auto widen = [&](int a, int b) {
    while (max_b[a] < b && Affords(a, max_b[a] + 1, work_in_column)) {
      const int reached = max_b[a] + 1;
      for (int smaller = 2; smaller <= a; ++smaller)
        max_b[smaller] = std::max(max_b[smaller], reached);
    }
  };
  for (const auto& [size, share] : shares) {
    const auto [a, b] = size;
    if (share < kLeastShare || a < 2 || a > ClassRates::kLargest) continue;
    // What is too large to afford still says that the smaller sizes matter. Without one of its
    // variables, a dense set has no more unsatisfied checks, and a sparse one is left to the
    // cycles.
    for (int smaller = 2; smaller <= a && (smaller == 2 || max_b[smaller - 1] >= 0); ++smaller)
      widen(smaller, std::min({b, ClassRates::kMostUnsatisfied,
                               smaller == a ? b : std::max(2, b * smaller / a)}));
  }
  // No change should make a light codeword, whether or not the code has one now.
  for (int a = 2; a <= ClassRates::kLargest && (a == 2 || max_b[a - 1] >= 0); ++a) widen(a, 0);
  for (int a = 2; a <= ClassRates::kLargest && max_b[a] >= 0; ++a)
    ranges_.push_back({SetFamily::kLeafless, a, max_b[a]});
}

bool FailureModel::IsEnumerated(const SetClass& set_class) const {
  return std::ranges::any_of(ranges_, [&](const SearchRange& range) {
    return range.size == set_class.a && UnsatisfiedInGraph(set_class, binary_) <= range.max_b;
  });
}

int FailureModel::Sent(std::span<const int> members) const {
  return static_cast<int>(
      std::ranges::count_if(members, [&](int v) { return !punctured_[v / graph_.z()]; }));
}

template <class Visit>
void FailureModel::VisitAllSets(const Visit& visit) {
  for (int column = columns_.first; column < columns_.end; ++column) {
    for (const SearchRange& range : ranges_) {
      sets_.Visit(column, range.size, range.max_b, [&](std::span<const int> members, int b) {
        visit(Sent(members), b, 1.0 / range.size);
        return true;
      });
    }
  }
}

void FailureModel::FitSets(const std::vector<Cause>& causes) {
  std::map<ClassRates::Size, ClassRates::Observed> observed;
  VisitAllSets([&](int sent, int b, double sets) { observed[{sent, b}].sets += sets; });
  for (const auto& [set_class, share, example] : causes) {
    if (!IsEnumerated(set_class)) continue;
    share_of_sets_ += share;
    const int sent = example.empty() ? set_class.a : Sent(example);
    observed[{sent, UnsatisfiedInGraph(set_class, binary_)}].share += share;
  }
  constexpr double kShareToKnow = 0.01;
  for (const auto& [size, of] : observed) {
    if (of.share >= kShareToKnow && of.sets > 0)
      known_[size] = RoundedToBits(of.share / of.sets, 16);
  }
  rates_ = ClassRates(observed, known_);
  constexpr double kGrave = 0.2;
  for (SearchRange range : ranges_) {
    while (range.max_b >= 0 && rates_.Of(range.size, range.max_b) < kGrave) --range.max_b;
    const bool measured = std::ranges::any_of(
        known_, [&](const auto& entry) { return entry.first.first == range.size; });
    if (range.max_b >= 0 && measured) grave_ranges_.push_back(range);
  }
}

// A variable's weight falls by a fixed factor with each check that it has. The factor is that at
// which the variables of cycles have the mean degree of those in the failures.
std::vector<double> FailureModel::ColumnWeights(const std::vector<Cause>& causes) const {
  // The usual factor, which counts as this share of the failures.
  constexpr double kUsualFactor = 0.4;
  constexpr double kUsualShare = 0.05;
  // The channel does nothing to hold such a variable right.
  constexpr double kPunctured = 3;
  int lightest = INT_MAX;
  for (int column = 0; column < graph_.array().columns; ++column)
    lightest = std::min(lightest, std::max(2, graph_.weight(column)));
  const auto weight_of = [&](int column, double factor) {
    return std::pow(factor, std::max(0, graph_.weight(column) - lightest)) *
           (punctured_[column] ? kPunctured : 1);
  };
  const auto mean_degree = [&](double factor) {
    double degrees = 0;
    double total = 1e-300;
    for (int column = columns_.first; column < columns_.end; ++column) {
      const int degree = graph_.weight(column);
      const double on_cycles = degree * (degree - 1) * weight_of(column, factor);
      degrees += on_cycles * degree;
      total += on_cycles;
    }
    return degrees / total;
  };
  double degrees = kUsualShare * mean_degree(kUsualFactor);
  double total = kUsualShare;
  for (const auto& [of, share, example] : causes) {
    if (of.a == 0) continue;
    degrees += share * (of.d1 + 2 * of.d2 + 3 * of.d3) / of.a;
    total += share;
  }
  double factor = 0.75;
  while (factor > 0.05 && mean_degree(factor) > degrees / total) factor *= 0.9375;
  std::vector<double> weights(graph_.array().columns);
  for (int column = 0; column < std::ssize(weights); ++column)
    weights[column] = RoundedToBits(weight_of(column, factor), 16);
  return weights;
}

int FailureModel::CheckOf(int block) const {
  const int column = graph_.array().blocks[block].column;
  return graph_.variable_checks(column * graph_.z())[block - graph_.first_block(column)];
}

void FailureModel::DrawSample(double work_in_pass) {
  constexpr int kLeastSample = 256;
  constexpr int kProbes = 16;
  const int first = graph_.first_block(columns_.first);
  const int blocks = graph_.first_block(columns_.end) - first;
  sample_.resize(blocks);
  std::iota(sample_.begin(), sample_.end(), first);
  if (blocks <= kLeastSample) return;
  const double start = cycles_->work();
  for (int64_t i = 0; i < kProbes; ++i)
    cycles_->Release(sample_[(2 * i + 1) * blocks / (2 * kProbes)]);
  const double affordable = work_in_pass * kProbes / (cycles_->work() - start);
  if (affordable >= blocks) return;
  SeededRandom(1).Shuffle(sample_);
  sample_.resize(std::max(kLeastSample, static_cast<int>(affordable)));
  std::ranges::sort(sample_);
  blocks_for_each_ = blocks / static_cast<double>(sample_.size());
}

void FailureModel::FitThetas(double share) {
  thetas_.emplace(graph_, column_weights_);
  double present = 0;
  for (const int block : sample_) {
    thetas_->Release(block);
    present += thetas_->At(CheckOf(block)) / ClosedThetas::kEdges;
  }
  theta_rate_ = present > 0 ? RoundedToBits(share / (present * blocks_for_each_), 16) : 0;
}

// To first order, a cycle's rate is the share of the failures that hold one of its length, over the
// number of such cycles.
void FailureModel::FitCycles(const Code& code, const std::vector<Cause>& causes,
                             double work_in_pass) {
  // Cycles always count a little, which also guards the waterfall.
  constexpr double kLeastShare = 0.05;
  // A graph of random edges, whose failures hold one cycle of each length, counts for this much. It
  // settles the rate of a length that the code has none of.
  constexpr double kOfRandomGraph = 0.2;
  constexpr double kFourOverSix = 100;
  constexpr double kShareForThetas = 0.25;
  column_weights_ = ColumnWeights(causes);
  cycles_.emplace(graph_, column_weights_);
  DrawSample(work_in_pass);
  double of_thetas = 0;
  for (const Cause& cause : causes) of_thetas += IsTheta(code, cause) ? cause.share : 0;
  if (of_thetas >= kShareForThetas && ClosedThetas::Fits(graph_)) FitThetas(of_thetas);
  CycleWeights in_failure;
  double exemplified = kLeastShare;
  for (const Cause& cause : causes) {
    const auto& [of, share, example] = cause;
    if (example.empty() || (thetas_ && IsTheta(code, cause))) continue;
    const CycleWeights among = CyclesAmong(code, example);
    // A dense set is gone with any of its cycles, however many it has.
    const double scale = share / std::max(1.0, among.six + among.eight);
    in_failure.six += scale * among.six;
    in_failure.eight += scale * among.eight;
    exemplified += share;
  }
  CycleWeights present;
  CycleWeights at_random;
  SeededRandom random(1);
  constexpr int kPlaces = 16;
  for (const int block : sample_) {
    cycles_->Release(block);
    const CycleWeights through = cycles_->At(CheckOf(block));
    present.six += through.six / 6;
    present.eight += through.eight / 8;
    const int z = graph_.z();
    for (int i = 0; i < kPlaces; ++i) {
      const CycleWeights moved = cycles_->At(z > 1 ? CheckOf(block) / z * z + random.Below(z)
                                                   : random.Below(graph_.checks()));
      at_random.six += moved.six / 6 / kPlaces;
      at_random.eight += moved.eight / 8 / kPlaces;
    }
  }
  const double share = std::max(kLeastShare, 1 - share_of_sets_ - (thetas_ ? of_thetas : 0));
  const auto rate = [&](double CycleWeights::*length) {
    const double cycles = (present.*length + kOfRandomGraph * at_random.*length) * blocks_for_each_;
    const double held = in_failure.*length / exemplified + kOfRandomGraph / 2;
    return cycles > 0 ? RoundedToBits(share * held / cycles, 16) : 0;
  };
  cycle_rates_.eight = rate(&CycleWeights::eight);
  cycle_rates_.six = std::max(rate(&CycleWeights::six), cycle_rates_.eight);
  cycle_rates_.four = kFourOverSix * cycle_rates_.six;
}

double FailureModel::OfSets(int column, const SearchRange& range, double enough) {
  const int period = columns_.size();
  double part = 0;
  sets_.Visit(column, range.size, range.max_b, [&](std::span<const int> members, int b) {
    // The set comes up once for each of its variables in the column.
    const auto visits = std::ranges::count_if(
        members, [&](int v) { return v / graph_.z() % period == column % period; });
    part += rates_.Of(Sent(members), b) / static_cast<double>(visits);
    return part <= enough;
  });
  return part;
}

void FailureModel::OfCycles(int block, std::span<const int> checks, std::vector<double>& parts) {
  cycles_->Release(block);
  if (thetas_) thetas_->Release(block);
  parts.clear();
  for (const int check : checks) {
    const auto [four, six, eight] = cycles_->At(check);
    parts.push_back(four * cycle_rates_.four + six * cycle_rates_.six + eight * cycle_rates_.eight +
                    (thetas_ ? thetas_->At(check) * theta_rate_ : 0));
  }
}

double FailureModel::OfCycles(int block) {
  std::vector<double> parts;
  OfCycles(block, std::array{CheckOf(block)}, parts);
  return parts[0];
}

FailureModel::Prediction FailureModel::Predict() {
  Prediction prediction;
  const double copies = 1.0 * graph_.z() * graph_.array().columns / columns_.size();
  VisitAllSets([&](int sent, int b, double sets) {
    prediction.fer += sets * rates_.Of(sent, b);
    prediction.sets += sets * copies;
  });
  for (const int block : sample_) {
    cycles_->Release(block);
    const auto [four, six, eight] = cycles_->At(CheckOf(block));
    prediction.fer +=
        blocks_for_each_ * (four * cycle_rates_.four / 4 + six * cycle_rates_.six / 6 +
                            eight * cycle_rates_.eight / 8);
    if (!thetas_) continue;
    thetas_->Release(block);
    prediction.fer +=
        thetas_->At(CheckOf(block)) * theta_rate_ / ClosedThetas::kEdges * blocks_for_each_;
  }
  return prediction;
}

}  // namespace subfloor
