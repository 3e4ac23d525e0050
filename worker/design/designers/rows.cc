#include <algorithm>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/recipes/recipes.h"
#include "common/text/numbers.h"
#include "worker/design/array_codes/ccm.h"
#include "worker/design/array_codes/rising_lists.h"
#include "worker/design/array_codes/shape_primes.h"
#include "worker/design/designers/designer.h"
#include "worker/design/designers/expanded.h"

namespace subfloor {
namespace {

// The CCMs solved in one part of a proof. It is a rough size: smaller parts spread better over
// workers, but each lists the shapes again.
constexpr int64_t kMatricesInTask = 500'000;
// Whether any rows avoid a shape is only a remark in the result, so it is left open after this
// many.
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

  DesignPlan Plan() override {
    DesignPlan plan = EmptyPlan();
    if (!settings_.rows.empty()) return plan;
    const uint64_t parts = (CountSelections(p_, gamma_) - 1) / SelectionsIn(kMatricesInTask) + 1;
    plan.stages.push_back({.name = "rows", .restarts = 1, .proof_parts = parts});
    return plan;
  }

  // The array code's rows, as something to beat.
  DesignOutcome Search() override {
    const std::vector<int> rows = FirstNumbers(gamma_);
    return Outcome(rows, Cost(rows, {}));
  }

  DesignOutcome Prove() override {
    std::vector<int> best = step_.base.rows;
    std::vector<int64_t> least = Cost(best, {});
    const int64_t count = SelectionsIn(kMatricesInTask);
    const int64_t first = static_cast<int64_t>(step_.part) * count;
    VisitRowClasses(p_, gamma_, first, first + count, [&](const std::vector<int>& rows) {
      std::vector<int64_t> cost = Cost(rows, least);
      if (cost < least) {
        least = std::move(cost);
        best = rows;
      }
      return !stop_.stop_requested();
    });
    return Outcome(best, least);
  }

  BuiltDesign Build() override {
    BuiltDesign built{.design = step_.base};
    const std::vector<int>& rows = step_.base.rows;
    std::vector<std::pair<SetShape, uint64_t>> counts;
    for (const Target& target : targets_) {
      if (stop_.stop_requested()) return built;
      built.sets.push_back(Describe(target, rows));
      counts.emplace_back(target.shape, built.sets.back().count);
    }
    built.recipe = absl::StrFormat("scb:p=%d%s", p_, RecipeList("rows", rows));
    const Code& code = KeepCode(BuildRecipe(built.recipe), built);
    CheckAvoided(settings_, code, FullSymmetry(code, rows, p_), counts, stop_, built);
    return built;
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

  DesignOutcome Outcome(const std::vector<int>& rows, const std::vector<int64_t>& cost) const {
    DesignOutcome outcome{.design = step_.base, .cost = cost};
    outcome.design->rows = rows;
    std::string sets;
    for (size_t i = 0, size = 0; i < targets_.size() && sets.empty(); ++i) {
      if (!StartsSize(i) || cost[size++] == 0) continue;
      sets = absl::StrFormat("%s (%d, %d) sets", GroupDigits(cost[size - 1]), targets_[i].shape.a,
                             targets_[i].shape.b);
    }
    outcome.optimal = sets.empty();
    outcome.summary =
        absl::StrJoin(rows, "/") + " with " + (sets.empty() ? "none of the sets" : sets);
    return outcome;
  }

  ShapeCount Describe(const Target& target, const std::vector<int>& rows) const {
    ShapeCount row{.shape = target.shape};
    row.count = CountCopies(target, rows, p_);
    row.primes = FindShapePrimes(target.shape, target.labellings, rows);
    const auto avoid = [&](const std::vector<int>& others) {
      return std::ranges::none_of(target.labellings, [&](const RowLabelling& labelling) {
        return Ccm(target.shape, labelling.groups, others).Embeds(p_);
      });
    };
    bool avoided = avoid(rows);
    const int64_t tried = avoided ? 0 : SelectionsIn(kMatricesForAvoidable);
    VisitRowClasses(p_, gamma_, 0, tried,
                    [&](const std::vector<int>& others) { return !(avoided = avoid(others)); });
    if (avoided || tried >= CountSelections(p_, gamma_)) row.avoidable = avoided;
    if (settings_.shape.empty()) return row;
    for (const RowLabelling& labelling : target.labellings) {
      const Ccm ccm(target.shape, labelling.groups, rows);
      ShapeLabelling& shown = row.labellings.emplace_back();
      for (const int group : labelling.groups) shown.rows.push_back(rows[group]);
      shown.ccm = ccm.matrix();
      shown.null_space = ccm.NullSpace(p_);
      shown.rank = target.shape.a - 1 - std::ssize(shown.null_space);
      shown.exists = ccm.HasSolution(p_);
    }
    return row;
  }

  const std::vector<Target> targets_ = Targets();
};

}  // namespace

std::unique_ptr<Designer> MakeRowDesigner(const DesignStep& step, const std::stop_token& stop) {
  return std::make_unique<RowDesigner>(step, stop);
}

}  // namespace subfloor
