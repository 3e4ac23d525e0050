#include <algorithm>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/code/recipes.h"
#include "common/text/numbers.h"
#include "worker/design/graph/ccm.h"
#include "worker/design/graph/rising_lists.h"
#include "worker/design/graph/shape_primes.h"
#include "worker/tasks/design/designer.h"
#include "worker/tasks/design/expanded.h"

namespace subfloor {
namespace {

constexpr int64_t kMatricesInTask = 500'000;
constexpr int64_t kMatricesForAvoidable = 2'000'000;

// The full separable code also maps to itself when every column group moves on by one.
Symmetry FullSymmetry(const Code& code, const std::vector<int>& rows, int p) {
  NodePermutation next_group;
  for (int v = 0; v < code.n(); ++v) next_group.push_back((v + p) % code.n());
  for (int check = 0; check < code.checks(); ++check) {
    next_group.push_back(code.n() + check / p * p + (check + p - rows[check / p]) % p);
  }
  return {code.n(), 0, p, {CirculantShift(code, p), std::move(next_group)}};
}

class RowDesigner final : public Designer {
 public:
  using Designer::Designer;

  void Plan(v1::DesignOutcome& plan) override {
    if (spec_.rows().empty())
      AddStage(plan, "rows", 1, false,
               (CountSelections(p_, gamma_) - 1) / SelectionsIn(kMatricesInTask) + 1);
  }

  // The array code's rows, as something to beat.
  v1::DesignOutcome Search() override {
    const std::vector<int> rows = FirstNumbers(gamma_);
    return Outcome(rows, Cost(rows, {}));
  }

  v1::DesignOutcome Prove() override {
    std::vector<int> best = VectorOf(task_.base().rows());
    std::vector<int64_t> least = Cost(best, {});
    const int64_t count = SelectionsIn(kMatricesInTask);
    const int64_t first = static_cast<int64_t>(task_.part()) * count;
    VisitRowClasses(p_, gamma_, first, first + count, [&](const std::vector<int>& rows) {
      std::vector<int64_t> cost = Cost(rows, least);
      if (cost < least) {
        least = std::move(cost);
        best = rows;
      }
      return !context_.stop.stop_requested();
    });
    return Outcome(best, least);
  }

  void Build(v1::DesignResult& result) override {
    const std::vector<int> rows = VectorOf(result.rows());
    std::vector<std::pair<SetShape, uint64_t>> counts;
    for (const Target& target : targets_) {
      if (context_.stop.stop_requested()) return;
      counts.emplace_back(target.shape, CountCopies(target, rows, p_));
      Describe(target, rows, AddShape(target.shape, counts.back().second, result));
    }
    result.set_recipe(absl::StrFormat("scb:p=%d%s", p_, RecipeList("rows", result.rows())));
    const Code code = BuildRecipe(result.recipe());
    StoreDesign(code, context_.blobs, result);
    CheckAvoided(spec_, code, FullSymmetry(code, rows, p_), counts, context_, result);
  }

 private:
  int64_t SelectionsIn(int64_t matrices) const {
    int64_t labellings = 1;
    for (const Target& target : targets_) labellings += std::ssize(target.labellings);
    return std::max<int64_t>(1, matrices / labellings);
  }

  // The sets of each size in turn. It stops as soon as it is sure to exceed `bound`.
  std::vector<int64_t> Cost(const std::vector<int>& rows, const std::vector<int64_t>& bound) const {
    std::vector<int64_t> cost;
    for (size_t i = 0; i < targets_.size() && (bound.empty() || cost <= bound); ++i) {
      if (StartsSize(i)) cost.push_back(0);
      cost.back() += CountCopies(targets_[i], rows, p_);
    }
    return cost;
  }

  bool StartsSize(size_t i) const {
    return i == 0 || targets_[i].shape.a != targets_[i - 1].shape.a ||
           targets_[i].shape.b != targets_[i - 1].shape.b;
  }

  v1::DesignOutcome Outcome(const std::vector<int>& rows, const std::vector<int64_t>& cost) const {
    v1::DesignOutcome outcome;
    Assign(*(*outcome.mutable_design() = task_.base()).mutable_rows(), rows);
    Assign(*outcome.mutable_cost(), cost);
    std::string sets;
    for (size_t i = 0, size = 0; i < targets_.size() && sets.empty(); ++i) {
      if (!StartsSize(i) || cost[size++] == 0) continue;
      sets = absl::StrFormat("%s (%d, %d) sets", GroupDigits(cost[size - 1]), targets_[i].shape.a,
                             targets_[i].shape.b);
    }
    outcome.set_optimal(sets.empty());
    outcome.set_summary(absl::StrJoin(rows, "/") + " with " +
                        (sets.empty() ? "none of the sets" : sets));
    return outcome;
  }

  void Describe(const Target& target, const std::vector<int>& rows, v1::ShapeCount& row) const {
    const ShapePrimes primes = FindShapePrimes(target.shape, target.labellings, rows);
    row.set_at_large_primes(primes.in_general);
    Assign(*row.mutable_exceptions(), primes.exceptions);
    row.set_exceptions_complete(primes.complete);
    const auto avoid = [&](const std::vector<int>& others) {
      return std::ranges::none_of(target.labellings, [&](const RowLabelling& labelling) {
        return Ccm(target.shape, labelling.groups, others).Embeds(p_);
      });
    };
    bool avoided = avoid(rows);
    const int64_t tried = avoided ? 0 : SelectionsIn(kMatricesForAvoidable);
    VisitRowClasses(p_, gamma_, 0, tried,
                    [&](const std::vector<int>& others) { return !(avoided = avoid(others)); });
    if (avoided || tried >= CountSelections(p_, gamma_)) row.set_avoidable(avoided);
    if (spec_.shape().empty()) return;
    for (const RowLabelling& labelling : target.labellings) {
      const Ccm ccm(target.shape, labelling.groups, rows);
      v1::ShapeCount::Labelling& shown = *row.add_labellings();
      for (const int group : labelling.groups) shown.add_rows(rows[group]);
      for (const Ccm::Vector& cycle : ccm.matrix()) AddRow(*shown.mutable_ccm(), cycle);
      for (const Ccm::Vector& null : ccm.NullSpace(p_)) AddRow(*shown.mutable_null_space(), null);
      shown.set_rank(target.shape.a - 1 - shown.null_space_size());
      shown.set_exists(ccm.HasSolution(p_));
    }
  }

  const std::vector<Target> targets_ = Targets();
};

}  // namespace

std::unique_ptr<Designer> MakeRowDesigner(const v1::DesignTask& task, const TaskContext& context) {
  return std::make_unique<RowDesigner>(task, context);
}

}  // namespace subfloor
