#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "common/code/cycles.h"
#include "common/code/degrees.h"
#include "common/input_error.h"
#include "common/text/numbers.h"
#include "worker/design/construction/edge_growth.h"
#include "worker/design/designers/designer.h"

namespace subfloor {
namespace {

// A restart gives only its number, from which the same code is grown again.
class PegDesigner final : public Designer {
 public:
  using Designer::Designer;

  DesignPlan Plan() override {
    constexpr int kLongCode = 4000;
    return {{}, {{"growth", *settings_.length < kLongCode ? 8U : 2U, true, 0, false, true}}};
  }

  DesignOutcome Search() override {
    GraphDesign design{.circulant = 1, .restart = step_.part};
    const Code code = Grow(step_.part);
    const CycleCounts cycles = CountShortCycles(code);
    design.girth = Girth(code, cycles);
    design.cycles6 = cycles.cycles6;
    return {.design = design,
            .cost = {static_cast<int64_t>(cycles.cycles4), static_cast<int64_t>(cycles.cycles6),
                     design.girth == 0 ? INT64_MIN : -*design.girth},
            .summary = absl::StrFormat("girth %d, with %s 4-cycles and %s 6-cycles", *design.girth,
                                       GroupDigits(cycles.cycles4), GroupDigits(cycles.cycles6))};
  }

  DesignOutcome Prove() override { return {.gave_up = true}; }

  BuiltDesign Build() override {
    if (!step_.base.restart) Refuse("time: no code was grown within the limit; give it more");
    BuiltDesign built{.design = step_.base,
                      .code = Grow(*step_.base.restart),
                      .n = settings_.degrees.size(),
                      .design_rate = 1 - 1.0 * Checks() / *settings_.length};
    const auto pairs = std::ranges::count(settings_.degrees, 2);
    if (pairs >= Checks()) {
      built.checks.push_back(absl::StrFormat(
          "Warning: %d variables of degree 2 on %d checks make cycles of their own, and each is a "
          "codeword.",
          pairs, Checks()));
    }
    return built;
  }

 private:
  int Checks() const { return ChecksAtRate(*settings_.length, *settings_.rate); }

  Code Grow(uint64_t restart) const {
    // The best restart is grown again, and a step in a long code misses the cache.
    constexpr double kStepsInSecond = 1e7;
    return GrowEdges(settings_.degrees, Checks(), MixBits(step_.seed) + restart,
                     std::min(kUsualGrowthSteps, kStepsInSecond * step_.seconds));
  }
};

}  // namespace

std::unique_ptr<Designer> MakePegDesigner(const DesignStep& step, const std::stop_token& stop) {
  return std::make_unique<PegDesigner>(step, stop);
}

}  // namespace subfloor
