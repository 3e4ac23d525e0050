#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "worker/design/coupling/cycle_search.h"
#include "worker/design/designers/coupled_design.h"
#include "worker/design/designers/designer.h"
#include "worker/design/designers/expanded.h"

namespace subfloor {
namespace {

// The number of restarts and the amounts of work are rough choices. They trade the time of a design
// without a time limit against the chance of a better one.
constexpr uint64_t kSpreadingRestarts = 8;
constexpr int64_t kWorkForEachEntry = 600'000;
constexpr int64_t kMaxWork = 200'000'000;
constexpr int64_t kWorkInSpreadingPart = 300'000'000;
// Enough parts to keep a few workers busy, although each repeats the top of the search tree.
constexpr uint64_t kSpreadingParts = 8;
// With more than 2^36 tables to choose from, only the exact method tries a proof.
constexpr double kQuickProofBits = 36;

// A spreading matrix is a nested code with one stage. Each stage fixes the rows of one code that
// are still free, and a terminal lift comes last.
class SpreadingDesigner final : public Designer {
 public:
  SpreadingDesigner(const DesignStep& step, const std::stop_token& stop) : Designer(step, stop) {
    if (!settings_.spreading.empty()) return;
    if (settings_.global_code_first)
      AddCode(sub_codes_.empty() ? "spreading" : "global code", global_);
    for (const int number : settings_.order)
      AddCode(absl::StrFormat("sub-code %d", number), sub_codes_[number - 1]);
  }

  DesignPlan Plan() override {
    DesignPlan plan = EmptyPlan();
    plan.start.spreading = settings_.spreading;
    plan.start.spreading.resize(gamma_ * kappa_);
    const bool guided = settings_.method == DesignMethod::kGuided;
    for (const Stage& stage : stages_) {
      const bool quick =
          static_cast<double>(stage.free.size()) * kappa_ * std::log2(settings_.memory + 1) <=
          kQuickProofBits;
      const bool provable = settings_.method == DesignMethod::kExact || (quick && !guided);
      plan.stages.push_back({.name = stage.name,
                             .restarts = guided ? 1 : kSpreadingRestarts,
                             .open_ended = !guided,
                             .proof_parts = provable ? kSpreadingParts : 0});
    }
    if (settings_.lift)
      plan.stages.push_back(
          {.name = "terminal lift", .restarts = kSpreadingRestarts, .open_ended = true});
    return plan;
  }

  DesignOutcome Search() override {
    if (step_.stage == std::ssize(stages_)) return Lift();
    const Stage& stage = stages_[step_.stage];
    const CycleProblem problem = Problem(stage.rows, stage.free);
    Entries table = step_.base.spreading;
    return Outcome(problem, settings_.method == DesignMethod::kGuided ? Guided(stage, table)
                                                                      : Tabu(problem, table));
  }

  DesignOutcome Prove() override {
    const CycleProblem problem = Problem(stages_[step_.stage].rows, stages_[step_.stage].free);
    ProofPart part = OwnPart(kSpreadingParts, kWorkInSpreadingPart);
    const std::optional<Entries> better = BranchOnEntries(problem, step_.base.spreading, part);
    DesignOutcome outcome = better ? Outcome(problem, *better) : DesignOutcome();
    outcome.gave_up = !part.finished();
    return outcome;
  }

  BuiltDesign Build() override {
    const CoupledDesign design{kappa_, step_.base.circulant, settings_.coupling,
                               step_.base.spreading,
                               settings_.lift ? step_.base.powers : SeparablePowers()};
    const BlockCycles cycles = Cycles({FirstNumbers(gamma_)});
    BuiltDesign built{.design = step_.base};
    design.Build(cycles, global_, built);
    for (const std::vector<int>& rows : sub_codes_) {
      const SubCode& sub_code =
          built.sub_codes.emplace_back(SubCode{design.Count(cycles, rows), design.Expanded(rows)});
      CheckCycles(sub_code.code, sub_code.cycles.cycles6,
                  absl::StrFormat("sub-code %d", built.sub_codes.size()), built);
    }
    return built;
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
    return SeparableCycles(p_, settings_.rows, settings_.columns, TriplesOf(codes));
  }

  CycleProblem Problem(const std::vector<int>& rows, const std::vector<int>& free) const {
    CycleProblem problem{Cycles({rows}), settings_.memory + 1, false, {}};
    for (int j = 0; j < kappa_; ++j) {
      for (const int row : free) problem.free.push_back(row * kappa_ + j);
    }
    return problem;
  }

  Entries SeparablePowers() const {
    Entries powers;
    for (const int row : settings_.rows) {
      for (const int column : settings_.columns) powers.push_back(row * column % p_);
    }
    return powers;
  }

  Entries Tabu(const CycleProblem& problem, Entries table) const {
    SeededRandom random(seed(), 1);
    for (const int entry : problem.free) table[entry] = random.Below(problem.values);
    return TabuSearch(problem, table, seed(),
                      std::min(kMaxWork, kWorkForEachEntry * std::ssize(problem.free)), stop_);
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

  DesignOutcome Outcome(const CycleProblem& problem, const Entries& table) const {
    DesignOutcome outcome = Scored(problem.Cost(table));
    outcome.design->spreading = table;
    return outcome;
  }

  DesignOutcome Scored(int64_t closed) const {
    DesignOutcome outcome{.design = step_.base, .cost = {closed}};
    const double for_each_variable = static_cast<double>(closed) / kappa_;
    if (sub_codes_.empty()) outcome.design->cycles6_per_variable = for_each_variable;
    outcome.optimal = closed == 0;
    outcome.summary = absl::StrFormat("%.4g 6-cycles a variable", for_each_variable);
    return outcome;
  }

  // Adding p x to a power makes its circulant J times as large, and the graph a lift of what it
  // was.
  DesignOutcome Lift() const {
    Entries powers = SeparablePowers();
    std::vector<std::vector<int>> codes = sub_codes_;
    codes.push_back(global_);
    CycleProblem problem{Surviving(Cycles(codes), step_.base.spreading), *settings_.lift, true,
                         FirstNumbers(gamma_ * kappa_)};
    for (BlockCycle& cycle : problem.cycles) cycle.offset = cycle.Sum(powers) / p_;
    const Entries shifts = Tabu(problem, Entries(powers.size()));
    for (size_t entry = 0; entry < powers.size(); ++entry) powers[entry] += p_ * shifts[entry];
    DesignOutcome outcome = Scored(problem.Cost(shifts));
    outcome.design->powers = powers;
    outcome.design->circulant = p_ * *settings_.lift;
    return outcome;
  }

  const int kappa_ = settings_.kappa;
  const std::vector<int> global_ = FirstNumbers(settings_.sub_codes.empty() ? gamma_ : 3);
  const std::vector<std::vector<int>>& sub_codes_ = settings_.sub_codes;
  std::vector<Stage> stages_;
};

}  // namespace

std::unique_ptr<Designer> MakeSpreadingDesigner(const DesignStep& step,
                                                const std::stop_token& stop) {
  return std::make_unique<SpreadingDesigner>(step, stop);
}

}  // namespace subfloor
