#include "server/scheduler/check_result.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace subfloor {
namespace {

void Require(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(std::string("a worker sent ") + what + " not fit its task");
}

bool IsClass(const v1::ProfileRow& row) {
  return row.kind() != v1::ProfileRow::KIND_UNSPECIFIED &&
         v1::ProfileRow::Kind_IsValid(row.kind()) &&
         std::min({row.a(), row.b(), row.d1(), row.d2(), row.d3()}) >= 0;
}

bool IsWord(const v1::Word& word, const Code& code) {
  int last = -1;
  for (const int variable : word.variables()) {
    if (variable <= std::exchange(last, variable) || variable >= code.n()) return false;
  }
  return word.values_size() == word.variables_size() &&
         std::all_of(word.values().begin(), word.values().end(),
                     [&](int value) { return value > 0 && value < code.q(); });
}

void CheckBlocks(const v1::SimulateTask& task, const v1::SimulateBlocks& result, const Code& code) {
  Require(result.blocks_size() == task.bounds_size() - 1, "blocks that do");
  for (int i = 0; i < result.blocks_size(); ++i) {
    const v1::Block& block = result.blocks(i);
    uint64_t classified = 0;
    for (const v1::ProfileRow& row : block.profile()) {
      Require(IsClass(row) && row.count() <= block.frames(), "a profile that does");
      classified += row.count();
    }
    Require(block.frames() == task.bounds(i + 1) - task.bounds(i) &&
                block.frame_errors() <= block.frames() && classified == block.frame_errors() &&
                block.undetected_errors() <= block.frame_errors() &&
                block.bit_errors() >= block.frame_errors() &&
                block.bit_errors() <= block.frame_errors() * code.n() * code.field().bits(),
            "counts that do");
    for (const v1::FailedFrame& example : block.examples()) {
      Require(example.frame() >= task.bounds(i) && example.frame() < task.bounds(i + 1) &&
                  IsClass(example.set_class()) && IsWord(example.word(), code),
              "a failure that does");
    }
  }
}

bool IsAmount(double value) { return value >= 0 && std::isfinite(value); }

bool AreFailures(const google::protobuf::RepeatedPtrField<v1::WeightedFailure>& failures,
                 const Code& code) {
  return std::ranges::all_of(failures, [&](const v1::WeightedFailure& failure) {
    return failure.weight() >= 0 && std::isfinite(failure.weight() * failure.weight()) &&
           std::min({failure.density(), failure.density_of_smaller(), failure.listed()}) >= 0 &&
           std::isfinite(failure.density() + failure.density_of_smaller() + failure.listed()) &&
           failure.wrong_bits() > 0 && failure.wrong_blocks() >= 0 &&
           IsClass(failure.failed().set_class()) && IsWord(failure.failed().word(), code);
  });
}

void CheckTrials(const v1::TrialsTask& task, const v1::TrialsResult& result, const Code& code) {
  Require(result.trials() == task.trials() && result.failed() <= result.trials() &&
              result.components_size() == task.proposal().allocation_size() &&
              std::ranges::all_of(result.components(),
                                  [](const v1::TrialsResult::Component& of) {
                                    return of.weight() >= 0 && of.squares() >= 0 &&
                                           std::isfinite(of.weight() + of.squares());
                                  }) &&
              IsAmount(result.weighing_seconds()) && IsAmount(result.planting_seconds()) &&
              std::ranges::all_of(result.union_bounds(), IsAmount) &&
              AreFailures(result.failures(), code),
          "weights that do");
}

void CheckLadder(const v1::LadderTask& task, const v1::LadderResult& result, const Code& code) {
  Require(result.frames() >= static_cast<uint64_t>(task.population()) && result.unresolved() >= 0 &&
              result.unresolved() <= 1 && IsAmount(result.weighing_seconds()) &&
              AreFailures(result.failures(), code),
          "a run that does");
}

void CheckSubgraphs(const v1::SubgraphsResult& result) {
  Require(std::ranges::all_of(result.classes(),
                              [](const v1::PlantedClass& of) {
                                return of.a() > 0 && of.b() >= 0 && of.growths() > 0 &&
                                       std::isfinite(of.growths());
                              }),
          "subgraphs that do");
}

}  // namespace

void CheckResult(const v1::TaskSpec& task, const v1::TaskResult& result, const Store& store,
                 const std::function<std::shared_ptr<const Code>(const std::string&)>& code_of) {
  Require(static_cast<int>(result.kind_case()) == static_cast<int>(task.kind_case()),
          "a kind of result that does");
  for (const std::string& blob : result.blobs()) Require(store.HasBlob(blob), "a hash that does");
  if (task.has_simulate())
    CheckBlocks(task.simulate(), result.simulate(), *code_of(task.simulate().experiment().code()));
  if (task.has_trials())
    CheckTrials(task.trials(), result.trials(), *code_of(task.trials().experiment().code()));
  if (task.has_ladder())
    CheckLadder(task.ladder(), result.ladder(), *code_of(task.ladder().experiment().code()));
  if (task.has_subgraphs()) CheckSubgraphs(result.subgraphs());
  if (task.has_rank()) {
    const std::shared_ptr<const Code> code = code_of(task.rank().code());
    const int rank = result.rank().rank();
    Require(rank >= 0 && rank <= std::min(code->n(), code->checks()), "a rank that does");
  }
}

}  // namespace subfloor
