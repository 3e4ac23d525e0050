#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/input_error.h"
#include "common/recipes/recipes.h"
#include "worker/design/array_codes/column_cutting.h"
#include "worker/design/array_codes/column_proof.h"
#include "worker/design/array_codes/column_search.h"
#include "worker/design/designers/designer.h"
#include "worker/design/designers/expanded.h"

namespace subfloor {
namespace {

// The numbers of restarts and the amounts of work are rough choices. They trade the time of a
// design without a time limit against the chance of a better one.
constexpr uint64_t kColumnRestarts = 16;
// Enough parts to keep a few workers busy, although each repeats the top of the search tree.
constexpr uint64_t kColumnParts = 16;
constexpr int64_t kWorkInColumnPart = 1'500'000'000;
// The work of a proof grows exponentially with p, so above this only the exact method tries one.
constexpr int kLargestQuickProof = 37;
constexpr int64_t kWorkForEachColumn = 6'000'000;
// When the rows are chosen too, those with the fewest sets get a short search each.
constexpr size_t kRowsTried = 48;
// Counting the sets of a selection is slow at a large p, so only the first ones are ranked.
constexpr int64_t kSelectionsRanked = 5000;

class ColumnDesigner final : public Designer {
 public:
  using Designer::Designer;

  DesignPlan Plan() override {
    const bool exact = settings_.method == DesignMethod::kExact;
    const bool local = exact || settings_.method == DesignMethod::kLocal;
    const bool provable = exact || (local && p_ <= kLargestQuickProof);
    DesignPlan plan = EmptyPlan();
    if (settings_.rows.empty())
      plan.stages.push_back({.name = "rows", .restarts = PromisingRows().size()});
    plan.stages.push_back({.name = "columns",
                           .restarts = local ? kColumnRestarts : 1,
                           .open_ended = local,
                           .proof_parts = provable ? kColumnParts : 0});
    return plan;
  }

  DesignOutcome Search() override {
    const bool choosing_rows = settings_.rows.empty() && step_.stage == 0;
    const std::vector<int> rows = choosing_rows ? PromisingRows().at(step_.part) : step_.base.rows;
    const Conflicts conflicts = ColumnConflicts(targets_, rows, p_);
    std::vector<int> kept;
    if (settings_.method == DesignMethod::kGreedy) {
      kept = CutGreedily(conflicts, seed());
    } else if (settings_.method == DesignMethod::kApproximate) {
      kept = CutByReputation(conflicts, settings_.layers, seed(), stop_);
    } else if (choosing_rows) {
      kept = SearchColumns(conflicts, 0, kWorkForEachColumn * p_ / 4, Wanted(), stop_);
    } else {
      kept = SearchColumns(conflicts, seed(), kWorkForEachColumn * p_, Wanted(), stop_);
    }
    if (std::ssize(kept) < std::ssize(step_.base.columns)) kept = step_.base.columns;
    return Outcome(rows, kept);
  }

  DesignOutcome Prove() override {
    const std::vector<int> rows = step_.base.rows;
    ProofPart part = OwnPart(kColumnParts, kWorkInColumnPart);
    const std::vector<int> kept =
        BranchOnColumns(ColumnConflicts(targets_, rows, p_), std::ssize(step_.base.columns), part);
    DesignOutcome outcome = kept.empty() ? DesignOutcome() : Outcome(rows, kept);
    outcome.gave_up = !part.finished();
    return outcome;
  }

  BuiltDesign Build() override {
    const int kept = std::ssize(step_.base.columns);
    if (kept <= gamma_ || (HasTarget() && kept < Wanted())) {
      Refuse(
          "the best selection found at p = %d keeps %d columns, for %d bits at a design rate of "
          "%.4f, and %d are needed; take a larger p, "
          "or avoid fewer sets",
          p_, kept, kept * p_, std::max(0.0, 1 - 1.0 * gamma_ / kept),
          HasTarget() ? Wanted() : gamma_ + 1);
    }
    BuiltDesign built{.design = step_.base};
    built.recipe = absl::StrFormat("scb:p=%d%s%s", p_, RecipeList("rows", step_.base.rows),
                                   RecipeList("columns", step_.base.columns));
    const Code& code = KeepCode(BuildRecipe(built.recipe), built);
    std::vector<std::pair<SetShape, uint64_t>> counts;
    counts.reserve(targets_.size());
    for (const Target& target : targets_) counts.emplace_back(target.shape, 0);
    CheckAvoided(settings_, code, FindSymmetry(code, SymmetryDepth::kStructure), counts, stop_,
                 built);
    return built;
  }

 private:
  bool HasTarget() const { return settings_.rate || settings_.length; }

  int Wanted() const {
    if (!HasTarget()) return p_;
    const auto by_rate =
        static_cast<int>(std::ceil(gamma_ / (1 - settings_.rate.value_or(0)) - 1e-9));
    return std::max({gamma_ + 1, by_rate, (settings_.length.value_or(0) + p_ - 1) / p_});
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

  DesignOutcome Outcome(const std::vector<int>& rows, std::vector<int> kept) const {
    kept.resize(std::min<size_t>(kept.size(), Wanted()));
    DesignOutcome outcome{.design = step_.base, .cost = {-std::ssize(kept)}};
    outcome.design->rows = rows;
    outcome.design->columns = kept;
    outcome.summary =
        absl::StrFormat("%d columns with rows %s", kept.size(), absl::StrJoin(rows, "/"));
    outcome.optimal = std::ssize(kept) == p_;
    outcome.enough = std::ssize(kept) == Wanted();
    return outcome;
  }

  const std::vector<Target> targets_ = Targets();
};

}  // namespace

std::unique_ptr<Designer> MakeColumnDesigner(const DesignStep& step, const std::stop_token& stop) {
  return std::make_unique<ColumnDesigner>(step, stop);
}

}  // namespace subfloor
