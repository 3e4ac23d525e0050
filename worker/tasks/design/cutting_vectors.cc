#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/code/circulants.h"
#include "common/text/numbers.h"
#include "worker/design/graph/cutting_vector.h"
#include "worker/design/graph/rising_lists.h"
#include "worker/tasks/design/designer.h"
#include "worker/tasks/design/expanded.h"

namespace subfloor {
namespace {

constexpr int64_t kCopiesInTask = 10'000'000;
// A longer chain is checked on its first few positions.
constexpr int64_t kMaxCheckedVariables = 1'000'000;

class CutDesigner final : public Designer {
 public:
  using Designer::Designer;

  void Plan(v1::DesignOutcome& plan) override {
    *plan.mutable_design()->mutable_cutting_vector() = spec_.cut();
    if (spec_.cut().empty())
      AddStage(plan, "cutting vector", 2, true,
               (CountRising(kappa_ + 1, gamma_ - 2) - 1) / HeadsInTask() + 1);
  }

  v1::DesignOutcome Search() override {
    std::vector<int> cut = FirstNumbers(kappa_ + 1);
    SeededRandom(seed()).Shuffle(cut);
    cut.resize(gamma_);
    std::ranges::sort(cut);
    for (int row = 0; task_.part() == 0 && row < gamma_; ++row)
      cut[row] = (row + 1) * (kappa_ + 1) / (gamma_ + 1);
    const int64_t count = DescendFrom(Counter(Objective(), spec_.coupling()), cut, context_.stop);
    return Outcome(cut, count);
  }

  // A share is a run of choices for all entries but the last two.
  v1::DesignOutcome Prove() override {
    const CutCounter counter = Counter(Objective(), spec_.coupling());
    std::pair<int64_t, std::vector<int>> best = {INT64_MAX, {}};
    const int64_t first = static_cast<int64_t>(task_.part()) * HeadsInTask();
    const int64_t end = std::min(first + HeadsInTask(), CountRising(kappa_ + 1, gamma_ - 2));
    for (int64_t head = first; head < end && !context_.stop.stop_requested(); ++head) {
      std::vector<int> cut = RisingList(kappa_ + 1, gamma_ - 2, head);
      cut.resize(gamma_);
      const int64_t count = counter.ChoosePair(cut, gamma_ - 2);
      if (count < best.first) best = {count, cut};
    }
    return best.second.empty() ? v1::DesignOutcome() : Outcome(best.second, best.first);
  }

  void Build(v1::DesignResult& result) override {
    const std::vector<int> cut = VectorOf(result.cutting_vector());
    const int length = spec_.coupling();
    std::vector<SetShape> shapes = {Triangle(gamma_)};
    if (gamma_ == 3) shapes.push_back(Diamond());
    for (const SetShape& shape : shapes) {
      v1::ShapeCount& row = AddShape(shape, Counter(shape, length).Count(cut), result);
      const int cycles = static_cast<int>(shape.checks.size()) - shape.a + 1;
      if (spec_.has_q())
        row.set_expected(static_cast<double>(row.count()) / std::pow(spec_.q() - 1, cycles));
    }
    result.set_cycles6(result.sets(0).count());
    result.set_recipe(absl::StrFormat(
        "sc:p=%d%s,coupling=%d%s%s", p_, RecipeList("cut", result.cutting_vector()), length,
        rows_ == FirstNumbers(gamma_) ? "" : RecipeList("rows", result.rows()),
        columns_ == FirstNumbers(p_) ? "" : RecipeList("columns", result.columns())));
    const int64_t block = int64_t{kappa_} * p_;
    result.set_n(block * length);
    result.set_design_rate(1 - (length + 1.0) * gamma_ / length / kappa_);
    const CirculantArray array = SeparableArray(p_, rows_, columns_);
    const auto chain = [&](int positions) {
      return Expand(Couple(array, CutComponents(array, cut), positions));
    };
    if (block * length <= kMaxVariables && block * length * gamma_ <= kMaxEdges)
      StoreDesign(chain(length), context_.blobs, result);
    const int checked = static_cast<int>(std::min<int64_t>(length, kMaxCheckedVariables / block));
    if (checked == 0)
      return result.add_checks("Not checked: even one position of the chain is too large.");
    CheckCycles(
        chain(checked), Counter(shapes[0], checked).Count(cut),
        checked == length ? "the code" : absl::StrFormat("a chain of %d positions", checked),
        result);
    if (gamma_ != 3) return;
    // A (4, 2) set spans at most three positions.
    const int searched = std::min(checked, 3);
    const Code code = chain(searched);
    CheckSets(code, FindSymmetry(code, SymmetryDepth::kStructure),
              {{shapes[1], Counter(shapes[1], searched).Count(cut)}}, 4, 2, false, context_,
              result);
  }

 private:
  bool OfCycles() const { return spec_.objective() == v1::DesignSpec::CYCLES6; }
  SetShape Objective() const { return OfCycles() ? Triangle(gamma_) : Diamond(); }
  CutCounter Counter(const SetShape& shape, int length) const {
    return {shape, p_, rows_, columns_, length};
  }

  int64_t HeadsInTask() const {
    return std::max<int64_t>(1, kCopiesInTask / (CountRising(gamma_, 3) * kappa_ * kappa_));
  }

  v1::DesignOutcome Outcome(const std::vector<int>& cut, int64_t count) const {
    v1::DesignOutcome outcome;
    Assign(*(*outcome.mutable_design() = task_.base()).mutable_cutting_vector(), cut);
    if (OfCycles()) outcome.mutable_design()->set_cycles6(count);
    // Of equal vectors, the first is taken.
    outcome.add_cost(count);
    outcome.mutable_cost()->Add(cut.begin(), cut.end());
    outcome.set_summary(absl::StrFormat("%s with %s %s", absl::StrJoin(cut, "/"),
                                        GroupDigits(count),
                                        OfCycles() ? "6-cycles" : "(4, 2) sets"));
    return outcome;
  }

  const std::vector<int> rows_ = VectorOf(spec_.rows());
  const std::vector<int> columns_ = VectorOf(spec_.columns());
  const int kappa_ = spec_.columns_size();
};

}  // namespace

std::unique_ptr<Designer> MakeCutDesigner(const v1::DesignTask& task, const TaskContext& context) {
  return std::make_unique<CutDesigner>(task, context);
}

}  // namespace subfloor
