#include <algorithm>
#include <cmath>

#include "absl/strings/str_join.h"
#include "common/code/recipes.h"
#include "common/input_error.h"
#include "worker/design/graph/column_cutting.h"
#include "worker/design/graph/column_proof.h"
#include "worker/design/graph/column_search.h"
#include "worker/tasks/design/designer.h"
#include "worker/tasks/design/expanded.h"

namespace subfloor {
namespace {

using Spec = v1::DesignSpec;

constexpr int kColumnParts = 16;
constexpr int64_t kWorkInColumnPart = 1'500'000'000;
constexpr int kLargestQuickProof = 37;
constexpr int64_t kWorkForEachColumn = 6'000'000;
// When the rows are chosen too, those with the fewest sets get a short search each.
constexpr size_t kRowsTried = 48;
constexpr int64_t kSelectionsRanked = 5000;

class ColumnDesigner final : public Designer {
 public:
  using Designer::Designer;

  void Plan(v1::DesignOutcome& plan) override {
    const bool local = spec_.method() == Spec::LOCAL || spec_.method() == Spec::EXACT;
    if (spec_.rows().empty()) AddStage(plan, "rows", PromisingRows().size(), false, 0);
    const bool provable = spec_.method() == Spec::EXACT || (local && p_ <= kLargestQuickProof);
    AddStage(plan, "columns", local ? 16 : 1, local, provable ? kColumnParts : 0);
  }

  v1::DesignOutcome Search() override {
    const bool choosing_rows = spec_.rows().empty() && task_.stage() == 0;
    const std::vector<int> rows =
        choosing_rows ? PromisingRows().at(task_.part()) : VectorOf(task_.base().rows());
    const Conflicts conflicts = ColumnConflicts(targets_, rows, p_);
    std::vector<int> kept;
    if (spec_.method() == Spec::GREEDY) {
      kept = CutGreedily(conflicts, seed());
    } else if (spec_.method() == Spec::APPROXIMATE) {
      kept = CutByReputation(conflicts, spec_.layers(), seed(), context_.stop);
    } else if (choosing_rows) {
      kept = SearchColumns(conflicts, 0, kWorkForEachColumn * p_ / 4, Wanted(), context_.stop);
    } else {
      kept = SearchColumns(conflicts, seed(), kWorkForEachColumn * p_, Wanted(), context_.stop);
    }
    if (std::ssize(kept) < task_.base().columns_size()) kept = VectorOf(task_.base().columns());
    return Outcome(rows, kept);
  }

  v1::DesignOutcome Prove() override {
    const std::vector<int> rows = VectorOf(task_.base().rows());
    Branches share = Share(kColumnParts, kWorkInColumnPart);
    const std::vector<int> kept =
        BranchOnColumns(ColumnConflicts(targets_, rows, p_), task_.base().columns_size(), share);
    v1::DesignOutcome outcome = kept.empty() ? v1::DesignOutcome() : Outcome(rows, kept);
    outcome.set_gave_up(!share.finished());
    return outcome;
  }

  void Build(v1::DesignResult& result) override {
    const int kept = result.columns_size();
    if (kept <= gamma_ || (HasTarget() && kept < Wanted())) {
      Refuse(
          "the best selection found at p = %d keeps %d columns, for %d bits at a design rate of "
          "%.4f, and %d are needed; take a larger p, "
          "or avoid fewer sets",
          p_, kept, kept * p_, std::max(0.0, 1 - 1.0 * gamma_ / kept),
          HasTarget() ? Wanted() : gamma_ + 1);
    }
    result.set_recipe(absl::StrFormat("scb:p=%d%s%s", p_, RecipeList("rows", result.rows()),
                                      RecipeList("columns", result.columns())));
    const Code code = BuildRecipe(result.recipe());
    StoreDesign(code, context_.blobs, result);
    std::vector<std::pair<SetShape, uint64_t>> counts;
    counts.reserve(targets_.size());
    for (const Target& target : targets_) counts.emplace_back(target.shape, 0);
    CheckAvoided(spec_, code, FindSymmetry(code, SymmetryDepth::kStructure), counts, context_,
                 result);
  }

 private:
  bool HasTarget() const { return spec_.has_rate() || spec_.has_length(); }

  int Wanted() const {
    if (!HasTarget()) return p_;
    const auto by_rate = static_cast<int>(std::ceil(gamma_ / (1 - spec_.rate()) - 1e-9));
    return std::max({gamma_ + 1, by_rate, (spec_.length() + p_ - 1) / p_});
  }

  std::vector<std::vector<int>> PromisingRows() const {
    std::vector<std::pair<int64_t, std::vector<int>>> ranked;
    VisitRowClasses(p_, gamma_, 0, kSelectionsRanked, [&](const std::vector<int>& rows) {
      int64_t sets = 0;
      for (const Target& target : targets_) sets += CountCopies(target, rows, p_);
      ranked.emplace_back(sets, rows);
      return true;
    });
    std::ranges::sort(ranked);
    std::vector<std::vector<int>> rows(std::min(kRowsTried, ranked.size()));
    for (size_t i = 0; i < rows.size(); ++i) rows[i] = ranked[i].second;
    return rows;
  }

  v1::DesignOutcome Outcome(const std::vector<int>& rows, std::vector<int> kept) const {
    kept.resize(std::min<size_t>(kept.size(), Wanted()));
    v1::DesignOutcome outcome;
    v1::DesignResult& design = *outcome.mutable_design() = task_.base();
    Assign(*design.mutable_rows(), rows);
    Assign(*design.mutable_columns(), kept);
    outcome.add_cost(-design.columns_size());
    outcome.set_summary(
        absl::StrFormat("%d columns with rows %s", kept.size(), absl::StrJoin(rows, "/")));
    outcome.set_optimal(std::ssize(kept) == p_);
    outcome.set_enough(std::ssize(kept) == Wanted());
    return outcome;
  }

  const std::vector<Target> targets_ = Targets();
};

}  // namespace

std::unique_ptr<Designer> MakeColumnDesigner(const v1::DesignTask& task,
                                             const TaskContext& context) {
  return std::make_unique<ColumnDesigner>(task, context);
}

}  // namespace subfloor
