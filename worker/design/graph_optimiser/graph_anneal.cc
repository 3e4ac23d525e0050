#include "worker/design/graph_optimiser/graph_anneal.h"

#include <algorithm>
#include <numeric>

#include "common/code/rank.h"
#include "worker/design/graph_optimiser/graph_annealer.h"

namespace subfloor {
namespace {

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

// The first temperature of the cycles: one that forgets the present blocks, and one that does not.
constexpr double kAfresh = 0.5;
constexpr double kWarm = 0.1;

// An encoder may solve for the last columns, and needs them to stay independent.
std::pair<int, int> Ranks(const Code& code) {
  std::vector<int> leading(std::max(0, code.n() - code.checks()));
  std::iota(leading.begin(), leading.end(), 0);
  Code whole(code.field(), code.n(), code.checks(), code.Entries());
  return {Rank(whole), Rank(Shortened(whole, leading))};
}

int64_t FourCyclesOf(const LiftedGraph& graph) {
  int64_t cycles = 0;
  for (int column = 0; column < graph.array().columns; ++column) cycles += graph.FourCycles(column);
  return cycles;
}

CycleWeights RatesOfShortest(int girth) {
  constexpr double kNever = GraphAnnealer::kForbidden;
  return girth == 6 ? CycleWeights{kNever, 1, 0} : CycleWeights{kNever, kNever, 1};
}

// Those that the model counts are in its prediction already.
FoundSubgraphs Uncounted(const Code& code, const std::vector<Cause>& found,
                         GraphAnnealer& annealer) {
  // A subgraph stands out partly by the chance of a few heavy trials.
  constexpr double kBelieved = 0.5;
  FoundSubgraphs subgraphs(annealer.graph(), annealer.period());
  for (const Cause& cause : found) {
    if (!annealer.model().Counts(code, cause))
      subgraphs.Add(cause.example, kBelieved * cause.share);
  }
  return subgraphs;
}

}  // namespace

std::optional<AnnealedGraph> AnnealGraph(const Code& code, const std::vector<Cause>& causes,
                                         const GraphSearchPlan& plan, const std::stop_token& stop) {
  // Of the work.
  constexpr double kToBreak = 0.25;
  double work = kWorkInSecond * plan.seconds;
  const Range columns = ColumnsToWeigh(code, plan.circulant);
  const auto make_model = [&](const LiftedGraph& graph, size_t movable) {
    // Each block should get a dozen moves weighed in full.
    return FailureModel(code, graph, columns, causes, plan.known,
                        work / 12 / static_cast<double>(movable + 1), work / 12, stop);
  };
  const CirculantArray original = ArrayOf(code, plan.circulant);
  GraphAnnealer annealer(original, columns, plan.kept, work, plan.seed, make_model, stop);
  FailureModel& model = annealer.model();
  const int64_t four_cycles = FourCyclesOf(annealer.graph());
  AnnealedGraph result{
      .code = code, .before = model.Predict(), .ranges = model.ranges(), .known = model.known()};
  result.after = result.before;

  const auto [rank, of_last] = Ranks(code);
  // Swapped edges nearly always leave some check without any of the last columns, and a non-binary
  // code gets new labels anyway.
  const bool last_matter = plan.circulant > 1 && code.q() == 2 && of_last == rank;
  // Takes the annealer's graph if it is better, and returns whether only its rank was in the way.
  const auto offer = [&, rank = rank](const FailureModel::Prediction& predicted) {
    if (predicted.fer >= result.after.fer || FourCyclesOf(annealer.graph()) > four_cycles)
      return false;
    Code changed = annealer.graph().Labelled(code);
    const auto [new_rank, new_of_last] = Ranks(changed);
    if (new_rank != rank || (last_matter && new_of_last < rank)) return true;
    result.code = std::move(changed);
    result.after = predicted;
    return false;
  };

  if (!plan.afresh) {
    const double start = model.work();
    const double saved = annealer.Break(Uncounted(code, plan.found, annealer), kToBreak * work);
    work -= std::min(kToBreak * work, model.work() - start);
    if (saved > 0) {
      FailureModel::Prediction predicted = model.Predict();
      predicted.fer -= std::min(saved, predicted.fer / 2);
      offer(predicted);
    }
  } else if (plan.base) {
    // No shifts make columns independent if those of the base are not.
    annealer.SpreadRows(original.columns - (last_matter ? original.rows : 0));
  }
  const double on_cycles = std::clamp(1 - 1.5 * model.share_of_sets(), plan.afresh ? 0.1 : 0, 0.9);
  if (on_cycles > 0) annealer.AnnealCycles(on_cycles * work, plan.afresh ? kAfresh : kWarm);
  annealer.AnnealSets((1 - on_cycles) * work);
  for (const CirculantArray& array : annealer.remembered()) {
    annealer.GoBackTo(array);
    if (stop.stop_requested() || !offer(model.Predict())) break;
    result.rank_in_the_way = true;
  }
  if (stop.stop_requested()) return std::nullopt;
  result.rank_in_the_way = result.rank_in_the_way && result.after.fer == result.before.fer;
  return result;
}

double CountShortestCycles(const CirculantArray& array, int girth, const std::stop_token& stop) {
  const LiftedGraph graph(array);
  return FailureModel(graph, RatesOfShortest(girth), stop).Predict().fer;
}

CirculantArray AnnealShortestCycles(const CirculantArray& array, int girth,
                                    const GraphSearchPlan& plan, const std::stop_token& stop) {
  const double work = kWorkInSecond * plan.seconds;
  const auto make_model = [&](const LiftedGraph& graph, size_t /*movable*/) {
    return FailureModel(graph, RatesOfShortest(girth), stop);
  };
  GraphAnnealer annealer(array, {0, array.columns}, plan.kept, work, plan.seed, make_model, stop);
  annealer.AnnealCycles(work, plan.afresh ? kAfresh : kWarm);
  return annealer.graph().array();
}

}  // namespace subfloor
