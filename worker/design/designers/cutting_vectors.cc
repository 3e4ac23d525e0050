#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/code/circulants.h"
#include "common/text/numbers.h"
#include "worker/design/array_codes/cutting_vector.h"
#include "worker/design/array_codes/rising_lists.h"
#include "worker/design/designers/designer.h"
#include "worker/design/designers/expanded.h"

namespace subfloor {
namespace {

// A rough size for one part of a proof. Smaller parts spread better over workers, but each builds
// the counter again.
constexpr int64_t kCopiesInTask = 10'000'000;
// A longer chain is checked on its first few positions.
constexpr int64_t kMaxCheckedVariables = 1'000'000;

class CutDesigner final : public Designer {
 public:
  using Designer::Designer;

  DesignPlan Plan() override {
    DesignPlan plan = EmptyPlan();
    if (!settings_.cut.empty()) return plan;
    const uint64_t parts = (CountRising(kappa_ + 1, gamma_ - 2) - 1) / HeadsInTask() + 1;
    // One restart begins with evenly spaced entries, and the other with random ones.
    plan.stages.push_back(
        {.name = "cutting vector", .restarts = 2, .open_ended = true, .proof_parts = parts});
    return plan;
  }

  DesignOutcome Search() override {
    std::vector<int> cut = FirstNumbers(kappa_ + 1);
    SeededRandom(seed()).Shuffle(cut);
    cut.resize(gamma_);
    std::ranges::sort(cut);
    for (int row = 0; step_.part == 0 && row < gamma_; ++row)
      cut[row] = (row + 1) * (kappa_ + 1) / (gamma_ + 1);
    const int64_t count = DescendFrom(Counter(Objective(), settings_.coupling), cut, stop_);
    return Outcome(cut, count);
  }

  // A part is a run of choices for all entries but the last two.
  DesignOutcome Prove() override {
    const CutCounter counter = Counter(Objective(), settings_.coupling);
    std::pair<int64_t, std::vector<int>> best = {INT64_MAX, {}};
    const int64_t first = static_cast<int64_t>(step_.part) * HeadsInTask();
    const int64_t end = std::min(first + HeadsInTask(), CountRising(kappa_ + 1, gamma_ - 2));
    for (int64_t head = first; head < end && !stop_.stop_requested(); ++head) {
      std::vector<int> cut = RisingList(kappa_ + 1, gamma_ - 2, head);
      cut.resize(gamma_);
      const int64_t count = counter.ChoosePair(cut, gamma_ - 2);
      if (count < best.first) best = {count, cut};
    }
    return best.second.empty() ? DesignOutcome() : Outcome(best.second, best.first);
  }

  BuiltDesign Build() override {
    BuiltDesign built{.design = step_.base};
    const std::vector<int>& cut = step_.base.cutting_vector;
    const int length = settings_.coupling;
    std::vector<SetShape> shapes = {Triangle(gamma_)};
    if (gamma_ == 3) shapes.push_back(Diamond());
    for (const SetShape& shape : shapes) {
      ShapeCount& row = built.sets.emplace_back(ShapeCount{.shape = shape});
      row.count = Counter(shape, length).Count(cut);
      const int cycles = static_cast<int>(shape.checks.size()) - shape.a + 1;
      if (settings_.q)
        row.expected = static_cast<double>(row.count) / std::pow(*settings_.q - 1, cycles);
    }
    built.design.cycles6 = built.sets[0].count;
    built.recipe = absl::StrFormat(
        "sc:p=%d%s,coupling=%d%s%s", p_, RecipeList("cut", cut), length,
        rows_ == FirstNumbers(gamma_) ? "" : RecipeList("rows", step_.base.rows),
        columns_ == FirstNumbers(p_) ? "" : RecipeList("columns", step_.base.columns));
    const int64_t block = int64_t{kappa_} * p_;
    built.n = block * length;
    built.design_rate = 1 - (length + 1.0) * gamma_ / length / kappa_;
    const CirculantArray array = SeparableArray(p_, rows_, columns_);
    const auto chain = [&](int positions) {
      return Expand(Couple(array, CutComponents(array, cut), positions));
    };
    if (block * length <= kMaxVariables && block * length * gamma_ <= kMaxEdges)
      KeepCode(chain(length), built);
    const int checked = static_cast<int>(std::min<int64_t>(length, kMaxCheckedVariables / block));
    if (checked == 0) {
      built.checks.emplace_back("Not checked: even one position of the chain is too large.");
      return built;
    }
    CheckCycles(
        chain(checked), Counter(shapes[0], checked).Count(cut),
        checked == length ? "the code" : absl::StrFormat("a chain of %d positions", checked),
        built);
    if (gamma_ != 3) return built;
    // A (4, 2) set spans at most three positions.
    const int searched = std::min(checked, 3);
    const Code code = chain(searched);
    CheckSets(code, FindSymmetry(code, SymmetryDepth::kStructure),
              {{shapes[1], Counter(shapes[1], searched).Count(cut)}}, 4, 2, false, stop_, built);
    return built;
  }

 private:
  bool OfCycles() const { return settings_.objective == CutObjective::kCycles6; }
  SetShape Objective() const { return OfCycles() ? Triangle(gamma_) : Diamond(); }
  CutCounter Counter(const SetShape& shape, int length) const {
    return {shape, p_, rows_, columns_, length};
  }

  int64_t HeadsInTask() const {
    return std::max<int64_t>(1, kCopiesInTask / (CountRising(gamma_, 3) * kappa_ * kappa_));
  }

  DesignOutcome Outcome(const std::vector<int>& cut, int64_t count) const {
    DesignOutcome outcome{.design = step_.base, .cost = {count}};
    outcome.design->cutting_vector = cut;
    if (OfCycles()) outcome.design->cycles6 = count;
    // Of equal vectors, the first is taken.
    outcome.cost.insert(outcome.cost.end(), cut.begin(), cut.end());
    outcome.summary = absl::StrFormat("%s with %s %s", absl::StrJoin(cut, "/"), GroupDigits(count),
                                      OfCycles() ? "6-cycles" : "(4, 2) sets");
    return outcome;
  }

  const std::vector<int> rows_ = settings_.rows;
  const std::vector<int> columns_ = settings_.columns;
  const int kappa_ = settings_.kappa;
};

}  // namespace

std::unique_ptr<Designer> MakeCutDesigner(const DesignStep& step, const std::stop_token& stop) {
  return std::make_unique<CutDesigner>(step, stop);
}

}  // namespace subfloor
