#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "common/text/numbers.h"
#include "common/wire/code_blob.h"
#include "worker/design/graph/cycle_search.h"
#include "worker/tasks/design/coupled_design.h"
#include "worker/tasks/design/designer.h"
#include "worker/tasks/design/expanded.h"

namespace subfloor {
namespace {

using Spec = v1::DesignSpec;

constexpr int kShares = 8;
constexpr int64_t kWorkInShare = 300'000'000;
constexpr double kQuickProofBits = 36;
constexpr int64_t kWorkForEachEntry = 600'000;
constexpr int64_t kMaxWork = 200'000'000;

// A spreading matrix is a nested code with one stage. Each stage fixes the rows of one code that
// are still free, and a terminal lift comes last.
class SpreadingDesigner final : public Designer {
 public:
  SpreadingDesigner(const v1::DesignTask& task, const TaskContext& context)
      : Designer(task, context) {
    for (const std::string& rows : spec_.sub_codes())
      sub_codes_.push_back(ParseIntegerList(rows, "sub_codes", 0, gamma_ - 1));
    if (!spec_.spreading().empty()) return;
    if (spec_.nesting() != 2) AddCode(sub_codes_.empty() ? "spreading" : "global code", global_);
    for (const int number : spec_.order())
      AddCode(absl::StrFormat("sub-code %d", number), sub_codes_[number - 1]);
  }

  void Plan(v1::DesignOutcome& plan) override {
    Entries table;
    for (const std::string& row : spec_.spreading()) {
      for (const int entry : ParseIntegerList(row, "spreading", 0, spec_.memory()))
        table.push_back(entry);
    }
    table.resize(gamma_ * kappa_);
    Assign(*plan.mutable_design()->mutable_spreading(), table, kappa_);
    const bool guided = spec_.method() == Spec::GUIDED;
    for (const Stage& stage : stages_) {
      const bool quick =
          static_cast<double>(stage.free.size()) * kappa_ * std::log2(spec_.memory() + 1) <=
          kQuickProofBits;
      AddStage(plan, stage.name, guided ? 1 : 8, !guided,
               spec_.method() == Spec::EXACT || (quick && !guided) ? kShares : 0);
    }
    if (spec_.has_lift()) AddStage(plan, "terminal lift", 8, true, 0);
  }

  v1::DesignOutcome Search() override {
    if (task_.stage() == std::ssize(stages_)) return Lift();
    const Stage& stage = stages_[task_.stage()];
    const CycleProblem problem = Problem(stage.rows, stage.free);
    Entries table = EntriesOf(task_.base().spreading());
    return Outcome(problem,
                   spec_.method() == Spec::GUIDED ? Guided(stage, table) : Tabu(problem, table));
  }

  v1::DesignOutcome Prove() override {
    const CycleProblem problem = Problem(stages_[task_.stage()].rows, stages_[task_.stage()].free);
    Branches share = Share(kShares, kWorkInShare);
    const std::optional<Entries> better =
        BranchOnEntries(problem, EntriesOf(task_.base().spreading()), share);
    v1::DesignOutcome outcome = better ? Outcome(problem, *better) : v1::DesignOutcome();
    outcome.set_gave_up(!share.finished());
    return outcome;
  }

  void Build(v1::DesignResult& result) override {
    const CoupledDesign design{kappa_, result.circulant(), spec_.coupling(),
                               EntriesOf(result.spreading()),
                               spec_.has_lift() ? EntriesOf(result.powers()) : SeparablePowers()};
    const BlockCycles cycles = Cycles({FirstNumbers(gamma_)});
    design.Build(cycles, global_, context_.blobs, result);
    for (const std::vector<int>& rows : sub_codes_) {
      v1::CycleCount& sub_code = *result.add_sub_codes() = design.Count(cycles, rows);
      const Code code = design.Expanded(rows);
      sub_code.set_code_hash(context_.blobs.Put(CodeToBlob(code)));
      CheckCycles(code, sub_code.cycles6(), absl::StrFormat("sub-code %d", result.sub_codes_size()),
                  result);
    }
  }

 private:
  struct Stage {
    std::string name;
    std::vector<int> rows;
    std::vector<int> free;
  };

  void AddCode(const std::string& name, const std::vector<int>& rows) {
    std::vector<int> free = rows;
    for (const Stage& earlier : stages_)
      std::erase_if(free, [&](int row) { return std::ranges::count(earlier.rows, row) > 0; });
    if (!free.empty()) stages_.push_back({name, rows, free});
  }

  BlockCycles Cycles(const std::vector<std::vector<int>>& codes) const {
    return SeparableCycles(p_, VectorOf(spec_.rows()), VectorOf(spec_.columns()), TriplesOf(codes));
  }

  CycleProblem Problem(const std::vector<int>& rows, const std::vector<int>& free) const {
    CycleProblem problem{Cycles({rows}), spec_.memory() + 1, false, {}};
    for (int j = 0; j < kappa_; ++j) {
      for (const int row : free) problem.free.push_back(row * kappa_ + j);
    }
    return problem;
  }

  Entries SeparablePowers() const {
    Entries powers;
    for (const int row : spec_.rows()) {
      for (const int column : spec_.columns()) powers.push_back(row * column % p_);
    }
    return powers;
  }

  Entries Tabu(const CycleProblem& problem, Entries table) const {
    SeededRandom random(seed(), 1);
    for (const int entry : problem.free) table[entry] = random.Below(problem.values);
    return TabuSearch(problem, table, seed(),
                      std::min(kMaxWork, kWorkForEachEntry * std::ssize(problem.free)),
                      context_.stop);
  }

  // As published, it looks at one triple at a time: the first row group, and two more that hold
  // those still to be fixed.
  Entries Guided(const Stage& stage, Entries table) const {
    std::vector<int> free = stage.free;
    for (size_t next = 1; next < stage.rows.size(); next += 2) {
      const size_t second = std::min(next, stage.rows.size() - 2);
      const std::vector<int> triple = {stage.rows[0], stage.rows[second], stage.rows[second + 1]};
      std::vector<int> now;
      for (const int row : triple) {
        if (std::erase(free, row) > 0) now.push_back(row);
      }
      table = GuidedSearch(Problem(triple, now), table, seed());
    }
    return table;
  }

  v1::DesignOutcome Outcome(const CycleProblem& problem, const Entries& table) const {
    v1::DesignOutcome outcome = Scored(problem.Cost(table));
    Assign(*outcome.mutable_design()->mutable_spreading(), table, kappa_);
    return outcome;
  }

  v1::DesignOutcome Scored(int64_t closed) const {
    v1::DesignOutcome outcome;
    *outcome.mutable_design() = task_.base();
    const double for_each_variable = static_cast<double>(closed) / kappa_;
    if (sub_codes_.empty()) outcome.mutable_design()->set_cycles6_per_variable(for_each_variable);
    outcome.add_cost(closed);
    outcome.set_optimal(closed == 0);
    outcome.set_summary(absl::StrFormat("%.4g 6-cycles a variable", for_each_variable));
    return outcome;
  }

  // Adding p x to a power makes its circulant J times as large, and the graph a lift of what it
  // was.
  v1::DesignOutcome Lift() const {
    Entries powers = SeparablePowers();
    std::vector<std::vector<int>> codes = sub_codes_;
    codes.push_back(global_);
    CycleProblem problem{Surviving(Cycles(codes), EntriesOf(task_.base().spreading())),
                         spec_.lift(), true, FirstNumbers(gamma_ * kappa_)};
    for (BlockCycle& cycle : problem.cycles) cycle.offset = cycle.Sum(powers) / p_;
    const Entries shifts = Tabu(problem, Entries(powers.size()));
    for (size_t entry = 0; entry < powers.size(); ++entry) powers[entry] += p_ * shifts[entry];
    v1::DesignOutcome outcome = Scored(problem.Cost(shifts));
    Assign(*outcome.mutable_design()->mutable_powers(), powers, kappa_);
    outcome.mutable_design()->set_circulant(p_ * spec_.lift());
    return outcome;
  }

  const int kappa_ = spec_.columns_size();
  const std::vector<int> global_ = FirstNumbers(spec_.sub_codes().empty() ? gamma_ : 3);
  std::vector<std::vector<int>> sub_codes_;
  std::vector<Stage> stages_;
};

}  // namespace

std::unique_ptr<Designer> MakeSpreadingDesigner(const v1::DesignTask& task,
                                                const TaskContext& context) {
  return std::make_unique<SpreadingDesigner>(task, context);
}

}  // namespace subfloor
