#include <algorithm>
#include <map>
#include <tuple>

#include "absl/strings/str_format.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/measurement.h"
#include "server/jobs/sets/set_search.h"
#include "server/jobs/sets/sets.h"

namespace subfloor {
namespace {

using Rows = google::protobuf::RepeatedPtrField<v1::SetRow>;

// Adds up rows of the same class and shape. The first gives the example.
class RowSums {
 public:
  void Add(const v1::SetRow& row) {
    const auto [entry, is_new] = rows_.try_emplace(
        {row.a(), row.b(), row.d3(), row.d1(), row.d2(), row.kind(), row.shape()}, row);
    if (is_new) return;
    entry->second.set_count(entry->second.count() + row.count());
    if (row.has_push()) entry->second.set_push(std::min(entry->second.push(), row.push()));
  }

  void AppendTo(Rows& rows) const {
    for (const auto& [key, row] : rows_) *rows.Add() = row;
  }

 private:
  std::map<std::tuple<int, int, int, int, int, int, std::string>, v1::SetRow> rows_;
};

// What the parts of one size add up to.
struct Size {
  explicit Size(const std::vector<const v1::TaskResult*>& results) {
    for (const v1::TaskResult* result : results) {
      nodes += result->search().nodes();
      for (const v1::SetRow& row : result->search().sets()) sets.Add(row);
      for (const v1::SetRow& row : result->search().candidates()) candidates.Add(row);
    }
  }

  uint64_t nodes = 0;
  RowSums sets;
  RowSums candidates;
};

// Size by size, so that a search that runs out of time still has a range that it covered in full.
// Returns whether the search has ended.
bool Enumerate(JobSteps& steps, const v1::SymmetryResult& symmetry, v1::SetsResult& result) {
  const v1::SetsSpec& spec = steps.spec().sets();
  v1::SearchTask search;
  search.set_code(steps.spec().code().hash());
  SetSymmetry(symmetry, search);
  search.set_kind(spec.kind());
  search.mutable_range()->set_max_b(spec.max_b());
  uint64_t nodes = 0;
  uint64_t nodes_before = 0;
  for (int a = 1; a <= spec.max_a(); ++a) {
    const std::string key = absl::StrFormat("size/%d", a);
    bool cut_short = false;
    const Size* size = steps.context().RememberWhenDone(key, [&]() -> std::optional<Size> {
      search.mutable_range()->set_a(a);
      const std::vector<v1::TaskSpec> tasks = SplitSearch(search, PartsAfter(nodes, nodes_before));
      const JobSteps::Batch batch =
          steps.RunUntil(key, 1, tasks, absl::StrFormat("searching sets with a = %d", a));
      if (batch.finished) return Size(batch.results);
      cut_short = batch.out_of_time;
      Size(batch.results).sets.AppendTo(*result.mutable_partial_sets());
      return std::nullopt;
    });

    if (size == nullptr) return cut_short;
    size->sets.AppendTo(*result.mutable_sets());
    size->candidates.AppendTo(*result.mutable_candidates());
    result.set_complete_to_a(a);
    nodes_before = std::exchange(nodes, size->nodes);
  }
  result.set_complete(true);
  return true;
}

}  // namespace

bool DriveSets(JobContext& context, v1::Job& job) {
  const v1::SetsSpec& spec = job.spec().sets();
  const std::string& code = job.spec().code().hash();
  v1::SetsResult& result = *job.mutable_sets();
  result.set_job_id(job.id());
  result.set_max_b(spec.max_b());
  JobSteps steps(context, job, spec.has_time() ? &spec.time() : nullptr);
  const v1::SymmetryResult* symmetry =
      FindSymmetry(steps, steps.spec().code().hash(), spec.symmetry());
  if (symmetry == nullptr) return false;
  *result.mutable_symmetry() = symmetry->info();
  if (!Enumerate(steps, *symmetry, result)) return false;
  if (spec.impulses() == 0) return true;

  const std::optional<v1::ChannelPoint> channel = ResolvePoint(context, spec.channel(), 0, code);
  if (!channel) return false;
  const auto traps = RunImpulses(
      steps, MakeExperiment(code, *channel, spec.decoder(), job.spec().seed(), 1), spec.impulses());
  if (!traps) return false;
  RowSums classes;
  for (const v1::SetRow& trap : *traps) classes.Add(trap);
  Rows& rows = *result.mutable_impulse_sets();
  classes.AppendTo(rows);
  std::stable_sort(rows.pointer_begin(), rows.pointer_end(),
                   [](const auto* x, const auto* y) { return x->count() > y->count(); });
  return true;
}

}  // namespace subfloor
