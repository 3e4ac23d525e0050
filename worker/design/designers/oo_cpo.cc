#include <algorithm>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "worker/design/coupling/cycle_search.h"
#include "worker/design/coupling/overlaps.h"
#include "worker/design/designers/coupled_design.h"
#include "worker/design/designers/designer.h"

namespace subfloor {
namespace {

// These three are rough choices. They trade the time of a design without a time limit against the
// chance of a better one.
constexpr uint64_t kOoCpoRestarts = 16;
constexpr int64_t kPartitionWork = 30'000'000;
constexpr int64_t kPowerWork = 30'000'000;
// More than all the 6-cycles together, so that no 4-cycle is ever made.
constexpr int64_t kFourCycleWeight = int64_t{1} << 40;

class OoCpoDesigner final : public Designer {
 public:
  using Designer::Designer;

  DesignPlan Plan() override {
    DesignPlan plan = EmptyPlan();
    plan.stages.push_back(
        {.name = "partition and powers", .restarts = kOoCpoRestarts, .open_ended = true});
    return plan;
  }

  DesignOutcome Search() override {
    const Entries components = PartitionProtograph(
        gamma_, kappa_, settings_.memory, settings_.coupling, seed(), kPartitionWork, stop_);
    const CycleProblem problem = Problem(components);
    Entries powers;
    for (int entry = 0; entry < gamma_ * kappa_; ++entry)
      powers.push_back(entry / kappa_ * (entry % kappa_) % z_);
    powers = TabuSearch(problem, powers, seed(), kPowerWork, stop_);
    const int64_t cost = problem.Cost(powers);
    const uint64_t cycles6 = cost % kFourCycleWeight * z_;
    DesignOutcome outcome{.design = step_.base, .cost = {cost}};
    outcome.design->spreading = components;
    outcome.design->powers = powers;
    outcome.design->cycles6 = cycles6;
    outcome.optimal = cost == 0;
    outcome.summary =
        GroupDigits(cycles6) + (cost < kFourCycleWeight ? " 6-cycles" : " 6-cycles, and 4-cycles");
    return outcome;
  }

  DesignOutcome Prove() override { throw std::logic_error("OO-CPO has no exhaustive search"); }

  BuiltDesign Build() override {
    const CoupledDesign design{kappa_, z_, settings_.coupling, step_.base.spreading,
                               step_.base.powers};
    if (Problem(design.components).Cost(design.powers) >= kFourCycleWeight) {
      Refuse(
          "found no powers without 4-cycles at z = %d; there always are some when z is a prime of "
          "at least %d",
          z_, std::max(kappa_, gamma_));
    }
    BuiltDesign built{.design = step_.base};
    design.Build(ProtographCycles(gamma_, kappa_), FirstNumbers(gamma_), built);
    return built;
  }

 private:
  CycleProblem Problem(const Entries& components) const {
    CycleProblem problem{InChain(ProtographCycles(gamma_, kappa_), components, settings_.coupling),
                         z_, true, FirstNumbers(gamma_ * kappa_)};
    for (BlockCycle& cycle : problem.cycles) {
      if (cycle.length == 4) cycle.weight = kFourCycleWeight;
    }
    return problem;
  }

  const int kappa_ = settings_.kappa;
  const int z_ = settings_.z;
};

}  // namespace

std::unique_ptr<Designer> MakeOoCpoDesigner(const DesignStep& step, const std::stop_token& stop) {
  return std::make_unique<OoCpoDesigner>(step, stop);
}

}  // namespace subfloor
