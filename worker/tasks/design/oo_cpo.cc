#include <algorithm>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "worker/design/graph/cycle_search.h"
#include "worker/design/graph/overlaps.h"
#include "worker/tasks/design/coupled_design.h"
#include "worker/tasks/design/designer.h"

namespace subfloor {
namespace {

constexpr int64_t kPartitionWork = 30'000'000;
constexpr int64_t kPowerWork = 30'000'000;
// More than all the 6-cycles together, so that no 4-cycle is ever made.
constexpr int64_t kFourCycleWeight = int64_t{1} << 40;

class OoCpoDesigner final : public Designer {
 public:
  using Designer::Designer;

  void Plan(v1::DesignOutcome& plan) override {
    AddStage(plan, "partition and powers", 16, true, 0);
  }

  v1::DesignOutcome Search() override {
    const Entries components = PartitionProtograph(gamma_, kappa_, spec_.memory(), spec_.coupling(),
                                                   seed(), kPartitionWork, context_.stop);
    const CycleProblem problem = Problem(components);
    Entries powers;
    for (int entry = 0; entry < gamma_ * kappa_; ++entry)
      powers.push_back(entry / kappa_ * (entry % kappa_) % z_);
    powers = TabuSearch(problem, powers, seed(), kPowerWork, context_.stop);
    const int64_t cost = problem.Cost(powers);
    v1::DesignOutcome outcome;
    v1::DesignResult& design = *outcome.mutable_design() = task_.base();
    Assign(*design.mutable_spreading(), components, kappa_);
    Assign(*design.mutable_powers(), powers, kappa_);
    design.set_cycles6(cost % kFourCycleWeight * z_);
    outcome.add_cost(cost);
    outcome.set_optimal(cost == 0);
    outcome.set_summary(GroupDigits(design.cycles6()) +
                        (cost < kFourCycleWeight ? " 6-cycles" : " 6-cycles, and 4-cycles"));
    return outcome;
  }

  v1::DesignOutcome Prove() override { throw std::logic_error("OO-CPO has no exhaustive search"); }

  void Build(v1::DesignResult& result) override {
    const CoupledDesign design{kappa_, z_, spec_.coupling(), EntriesOf(result.spreading()),
                               EntriesOf(result.powers())};
    if (Problem(design.components).Cost(design.powers) >= kFourCycleWeight) {
      Refuse(
          "found no powers without 4-cycles at z = %d; there always are some when z is a prime of "
          "at least %d",
          z_, std::max(kappa_, gamma_));
    }
    design.Build(ProtographCycles(gamma_, kappa_), FirstNumbers(gamma_), context_.blobs, result);
  }

 private:
  CycleProblem Problem(const Entries& components) const {
    CycleProblem problem{InChain(ProtographCycles(gamma_, kappa_), components, spec_.coupling()),
                         z_, true, FirstNumbers(gamma_ * kappa_)};
    for (BlockCycle& cycle : problem.cycles) {
      if (cycle.length == 4) cycle.weight = kFourCycleWeight;
    }
    return problem;
  }

  const int kappa_ = spec_.kappa();
  const int z_ = spec_.z();
};

}  // namespace

std::unique_ptr<Designer> MakeOoCpoDesigner(const v1::DesignTask& task,
                                            const TaskContext& context) {
  return std::make_unique<OoCpoDesigner>(task, context);
}

}  // namespace subfloor
