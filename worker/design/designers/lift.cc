#include <cmath>
#include <numeric>
#include "absl/strings/str_format.h"
#include "common/code/base_matrix.h"
#include "common/code/cycles.h"
#include "common/input_error.h"
#include "common/stop_scope.h"
#include "worker/design/construction/lift_attempts.h"
#include "worker/design/designers/designer.h"
#include "worker/search/enumerator.h"

namespace subfloor {
namespace {

// Each restart tries to beat the best lift so far: by smaller circulants, or at a given size by a
// larger girth.
class LiftDesigner final : public Designer {
 public:
  using Designer::Designer;

  DesignPlan Plan() override {
    constexpr uint64_t kUsualRestarts = 32;
    const int least = LeastCirculant(settings_.base, settings_.girth);
    if (least > (settings_.z > 0 ? settings_.z : LargestCirculant())) {
      Refuse("girth: %d needs circulants of at least %d on this base, %s", settings_.girth, least,
             settings_.z > 0 ? "which is more than z" : "which is past the size limits");
    }
    return {{}, {{"lift", kUsualRestarts, true, 0, true, true}}};
  }

  DesignOutcome Search() override {
    // In nanoseconds. A few restarts are to follow one another within a time limit.
    const double in_restart = std::min(2e9, 0.2e9 * step_.seconds);
    best_ = step_.base;
    SeededRandom random(seed());
    // Where each attempt is slow, the first lift may take more than the usual work.
    const auto still_growing = [&] {
      return settings_.z == 0 && !found() && growing_ < LargestCirculant();
    };
    for (double work = 0;
         (work < in_restart || still_growing()) && !IsSettled() && !stop_.stop_requested();) {
      const int z = NextCirculant(random, work / in_restart);
      StopScope::ReportProgress(still_growing() ? 1.0 * z / LargestCirculant() : work / in_restart);
      const LiftAttempt attempt = AttemptLift(settings_.base, z, NextGoal(), random, stop_);
      work += attempt.work + 1000;
      if (!attempt.lift) continue;
      best_.girth = NextGoal().girth;
      best_.blocks = attempt.lift->blocks;
      best_.circulant = z;
    }
    if (!found()) return {.design = best_, .cost = {INT64_MAX}, .summary = "none"};
    const bool given = settings_.z > 0 && settings_.girth > 0;
    return {.design = best_,
            .cost = {best_.circulant, -*best_.girth},
            .summary = absl::StrFormat("circulants of %d, with a girth of at least %d",
                                       best_.circulant, *best_.girth),
            .optimal = IsSettled() && !given,
            .enough = IsSettled()};
  }

  DesignOutcome Prove() override { return {.gave_up = true}; }

  // The checks share no code with the search for the girth.
  BuiltDesign Build() override {
    best_ = step_.base;
    if (!found()) {
      Refuse("found no such lift%s",
             settings_.z > 0
                 ? " at this z; raise z, give it more time, or leave z out"
                 : (step_.seconds < HUGE_VAL ? " within the time limit" : " at any size"));
    }
    Code code = Expand({static_cast<int>(settings_.base.size()),
                        static_cast<int>(settings_.base[0].size()), best_.circulant, best_.blocks});
    const CycleCounts cycles = CountShortCycles(code);
    const int girth = Girth(code, cycles);
    if (girth != 0 && girth < best_.girth) throw std::logic_error("a lift has too short a cycle");
    best_.girth = girth;
    best_.cycles6 = cycles.cycles6;
    BuiltDesign built{.design = best_,
                      .n = static_cast<uint64_t>(code.n()),
                      .design_rate = 1 - 1.0 * code.checks() / code.n()};
    built.checks.push_back(girth == 0
                               ? "The expanded matrix has no cycle."
                               : absl::StrFormat("The expanded matrix has girth %d.", girth));
    if (settings_.max_a > 0) built.checks.push_back(CheckSets(code));
    built.code = std::move(code);
    return built;
  }

 private:
  bool found() const { return !best_.blocks.empty(); }

  int LargestCirculant() const {
    // Far above any lift in use.
    constexpr int kLargest = 1 << 16;
    int edges = 0;
    for (const std::vector<int>& row : settings_.base) edges += std::reduce(row.begin(), row.end());
    const auto nodes = static_cast<int>(std::max(settings_.base.size(), settings_.base[0].size()));
    return std::min({kLargest, kMaxVariables / nodes, kMaxEdges / edges});
  }

  LiftGoal NextGoal() const {
    const int girth = settings_.girth > 0 ? settings_.girth : (found() ? *best_.girth + 2 : 6);
    return {girth, settings_.max_a, settings_.max_b};
  }

  bool IsSettled() const {
    if (!found()) return false;
    if (settings_.z == 0) return best_.circulant == least_;
    return settings_.girth > 0 || best_.girth == kLargestLiftGirth ||
           LeastCirculant(settings_.base, *best_.girth + 2) > settings_.z;
  }

  int NextCirculant(SeededRandom& random, double done) {
    if (settings_.z > 0) return settings_.z;
    if (!found()) {
      growing_ =
          std::min<double>(LargestCirculant(), std::max<double>(least_, growing_) * (1.02 + done));
      return static_cast<int>(growing_);
    }
    // A size that has the right roots of unity may do where the next few above it do not.
    const int reach = std::min(best_.circulant - least_, 1 + best_.circulant / 5);
    return best_.circulant - 1 - static_cast<int>(reach * std::pow(random.Unit(), 2));
  }

  std::string CheckSets(const Code& code) const {
    const Orbits orbits(code, FindSymmetry(code, SymmetryDepth::kStructure));
    for (int a = 1; a <= settings_.max_a; ++a) {
      EnumerateSets(
          code, orbits, {SetFamily::kLeafless, a, settings_.max_b}, {},
          [](std::span<const int> /*set*/) -> bool {
            throw std::logic_error("a lift has a set that it was to avoid");
          },
          stop_);
    }
    return absl::StrFormat("It has no leafless elementary set with a <= %d and b <= %d.",
                           settings_.max_a, settings_.max_b);
  }

  const int least_ = LeastCirculant(settings_.base, settings_.girth);
  GraphDesign best_;
  double growing_ = 0;  // The size that is tried until there is a lift.
};

}  // namespace

std::unique_ptr<Designer> MakeLiftDesigner(const DesignStep& step, const std::stop_token& stop) {
  return std::make_unique<LiftDesigner>(step, stop);
}

}  // namespace subfloor
