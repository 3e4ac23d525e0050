#include "common/wire/messages/enum_map.h"
#include "common/wire/tally.h"
#include "worker/search/census.h"
#include "worker/search/impulse.h"
#include "worker/tasks/floor_tasks.h"
#include "worker/tasks/set_blobs.h"
#include "worker/tasks/tasks.h"

namespace subfloor {
namespace {

constexpr EnumMap<v1::SetsSpec::Kind_MAX, SetFamily> kFamilies = {
    {v1::SetsSpec::KIND_UNSPECIFIED, SetFamily::kAbsorbing},
    {v1::SetsSpec::ABSORBING, SetFamily::kAbsorbing},
    {v1::SetsSpec::ELEMENTARY, SetFamily::kElementary},
    {v1::SetsSpec::FULLY_ABSORBING, SetFamily::kFullyAbsorbing},
    {v1::SetsSpec::OSCILLATING, SetFamily::kOscillating},
    {v1::SetsSpec::LEAFLESS, SetFamily::kLeafless},
};

constexpr EnumMap<v1::SetsSpec::Symmetry_MAX, SymmetryDepth> kDepths = {
    {v1::SetsSpec::SYMMETRY_UNSPECIFIED, SymmetryDepth::kAll},
    {v1::SetsSpec::ALL, SymmetryDepth::kAll},
    {v1::SetsSpec::STRUCTURE, SymmetryDepth::kStructure},
    {v1::SetsSpec::NONE, SymmetryDepth::kNone},
};

SetFamily FamilyOf(const v1::SearchTask& task) {
  const SetFamily family = kFamilies.at(task.kind());
  return family == SetFamily::kAbsorbing && task.oscillating_too() ? SetFamily::kStable : family;
}

void AddRows(const Census::Rows& rows, google::protobuf::RepeatedPtrField<v1::SetRow>& messages) {
  for (const auto& [key, row] : rows) {
    v1::SetRow& message = *messages.Add() = SetMessage(key.first, row.example);
    message.set_shape(key.second);
    message.set_count(row.count);
  }
}

}  // namespace

std::optional<v1::TaskResult> RunSymmetry(const v1::SymmetryTask& task,
                                          const TaskContext& context) {
  const Code code = context.GetCode(task.code());
  Symmetry symmetry = FindSymmetry(code, kDepths.at(task.depth()));
  if (task.hidden_circulants()) AddHiddenCirculants(code, symmetry);
  v1::TaskResult result;
  if (symmetry.closing) {
    v1::ClosingEdge& closing = *result.mutable_symmetry()->mutable_closing();
    closing.set_check(symmetry.closing->check);
    closing.set_variable(symmetry.closing->variable);
  }
  result.mutable_symmetry()->set_blob(context.blobs.Put(SymmetryToBlob(symmetry)));
  result.add_blobs(result.symmetry().blob());
  v1::SymmetryInfo& info = *result.mutable_symmetry()->mutable_info();
  info.set_circulant(symmetry.circulant);
  info.set_positions(code.n() / symmetry.block_variables);
  info.set_roots(static_cast<int>(Orbits(code, symmetry).roots().size()));
  return result;
}

std::optional<v1::TaskResult> RunSearch(const v1::SearchTask& task, const TaskContext& context) {
  const Code code = context.GetCode(task.code());
  const Orbits orbits(code, GetSymmetry(context.blobs, task));
  const SearchRange range{FamilyOf(task), task.range().a(), task.range().max_b()};
  const SearchPart part{task.part(), task.parts(),
                        task.max_nodes() > 0 ? task.max_nodes() : UINT64_MAX,
                        /*covers=*/!task.keep()};
  Census census(code, orbits, range);
  std::vector<int> kept;
  double copies = 0;
  const auto visit = [&](std::span<const int> set) {
    if (!task.keep()) {
      census.Add(set);
      return !context.stop.stop_requested();
    }
    kept.insert(kept.end(), set.begin(), set.end());
    return (copies += orbits.CountCopies(set)) <= static_cast<double>(task.max_copies());
  };
  const SearchEffort effort = EnumerateSets(code, orbits, range, part, visit, context.stop);
  if (context.stop.stop_requested()) return std::nullopt;

  v1::TaskResult result;
  v1::SearchResult& search = *result.mutable_search();
  search.set_nodes(effort.nodes);
  search.set_gave_up(!effort.complete);
  if (!effort.complete) return result;
  AddRows(census.Sets(), *search.mutable_sets());
  AddRows(census.Candidates(), *search.mutable_candidates());
  for (v1::SetRow& row : *search.mutable_candidates()) {
    row.clear_kind();
    row.clear_values();
  }
  if (kept.empty()) return result;
  v1::RepresentativesBlob blob;
  for (size_t at = 0; at < kept.size(); at += range.size) {
    const std::vector<int> set =
        CanonicalOrder(Subgraph(code, std::span(kept).subspan(at, range.size)));
    blob.mutable_variables()->Add(set.begin(), set.end());
  }
  search.set_representatives(context.blobs.Put(blob.SerializeAsString()));
  result.add_blobs(search.representatives());
  return result;
}

std::optional<v1::TaskResult> RunImpulse(const v1::ImpulseTask& task, const TaskContext& context) {
  const Code code = context.GetCode(task.experiment().code());
  const auto finds = SearchByImpulses(code, ExperimentOf(task.experiment(), code),
                                      task.first_trial(), task.trials(), context.stop);
  if (!finds) return std::nullopt;
  v1::TaskResult result;
  v1::ImpulseResult& found = *result.mutable_impulse();
  for (const auto& [trap, tilt] : *finds) {
    (*found.add_traps() = SetMessage(trap.set_class, trap.word)).set_push(tilt);
  }
  return result;
}

}  // namespace subfloor
