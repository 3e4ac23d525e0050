#include <cmath>
#include <numeric>
#include "absl/strings/str_format.h"
#include "common/code/base_matrix.h"
#include "common/code/cycles.h"
#include "common/code/parity_part.h"
#include "common/input_error.h"
#include "common/stop_scope.h"
#include "worker/design/construction/lift_attempts.h"
#include "worker/design/designers/designer.h"
#include "worker/design/graph_optimiser/graph_anneal.h"
#include "worker/search/enumerator.h"

namespace subfloor {
namespace {

// Each restart tries to beat the best lift so far: by smaller circulants, or at a given size by a
// larger girth and then by fewer of the shortest cycles.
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
    // No search gets rid of the shortest cycles if annealing leaves more than this many of them.
    constexpr double kWithinReach = 32;
    // Of a restart's work.
    constexpr double kBeforeAnnealing = 0.125;
    constexpr double kForAnnealing = 0.4;
    // In nanoseconds. A few restarts are to follow one another within a time limit.
    const double in_restart = std::min(2e9, 0.2e9 * step_.seconds);
    best_ = step_.base;
    SeededRandom random(seed());
    const bool first = !found();
    // Where each attempt is slow, the first lift may take more than the usual work.
    const auto still_growing = [&] {
      return settings_.z == 0 && !found() && growing_ < LargestCirculant();
    };
    const double for_girth = first ? kBeforeAnnealing : ShortestCycles() <= kWithinReach ? 1 : 0;
    for (double work = 0; (work < (Anneals() ? for_girth : 1) * in_restart || still_growing()) &&
                          !IsSettled() && !stop_.stop_requested();) {
      const int z = NextCirculant(random, work / in_restart);
      StopScope::ReportProgress(still_growing() ? 1.0 * z / LargestCirculant() : work / in_restart);
      const LiftAttempt attempt = AttemptLift(settings_.base, z, NextGoal(), random, stop_);
      work += attempt.work + 1000;
      if (!attempt.lift) continue;
      best_.girth = NextGoal().girth;
      best_.blocks = attempt.lift->blocks;
      best_.circulant = z;
    }
    if (Anneals())
      Anneal(1e-9 * kForAnnealing * in_restart, first || best_.girth != step_.base.girth);
    if (!found()) return {.design = best_, .cost = {INT64_MAX}, .summary = "none"};
    const bool given = settings_.z > 0 && settings_.girth > 0;
    return {.design = best_,
            .cost = {best_.circulant, -*best_.girth, std::llround(ShortestCycles())},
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
    Code code = Expand(BestArray());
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
    if (diagonal_) {
      built.checks.emplace_back(
          KeepsDiagonal()
              ? "Its dual diagonal has the shifts that let it be encoded in linear time."
              : "Its dual diagonal does not give a linear-time encoder, whose shifts would rule "
                "out the girth or the sets that were asked for.");
    }
    built.code = std::move(code);
    return built;
  }

 private:
  bool found() const { return !best_.blocks.empty(); }

  CirculantArray BestArray() const {
    CirculantArray array{static_cast<int>(settings_.base.size()),
                         static_cast<int>(settings_.base[0].size()), best_.circulant, best_.blocks};
    std::ranges::stable_sort(array.blocks, {}, &CirculantArray::Block::column);
    return array;
  }

  // The annealing does not look out for sets, or for cycles longer than 8.
  bool Anneals() const {
    return found() && settings_.z > 0 && settings_.max_a == 0 && best_.girth <= 8;
  }

  double ShortestCycles() const {
    return Anneals() ? CountShortestCycles(BestArray(), *best_.girth, stop_) : 0;
  }

  void Anneal(double seconds, bool afresh) {
    const double before = ShortestCycles();
    if (before == 0) return;
    GraphSearchPlan plan{.seconds = seconds, .seed = seed(), .afresh = afresh};
    for (const CirculantArray::Block& block : NextGoal().given) plan.kept.push_back(block.column);
    const CirculantArray annealed = AnnealShortestCycles(BestArray(), *best_.girth, plan, stop_);
    const double after = CountShortestCycles(annealed, *best_.girth, stop_);
    if (after < before) best_.blocks = annealed.blocks;
    if (after == 0) *best_.girth += 2;
  }

  std::optional<DualDiagonal> FindDiagonal() const {
    CirculantArray array{static_cast<int>(settings_.base.size()),
                         static_cast<int>(settings_.base[0].size())};
    for (int row = 0; row < array.rows; ++row) {
      for (int column = 0; column < array.columns; ++column)
        array.blocks.insert(array.blocks.end(), settings_.base[row][column], {row, column, 0});
    }
    return DualDiagonalOf(array);
  }

  // Its own cycle is a set with one unsatisfied check, and more for each block outside it.
  bool KeepsDiagonal() const {
    return diagonal_ && settings_.girth <= diagonal_->girth &&
           (settings_.max_a < diagonal_->girth / 2 || settings_.max_b == 0);
  }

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
    LiftGoal goal{girth, settings_.max_a, settings_.max_b};
    if (KeepsDiagonal()) goal.given = diagonal_->blocks;
    return goal;
  }

  bool IsSettled() const {
    if (!found()) return false;
    if (settings_.z == 0) return best_.circulant == least_;
    return settings_.girth > 0 || best_.girth == kLargestLiftGirth ||
           (KeepsDiagonal() && best_.girth == diagonal_->girth) ||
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
  const std::optional<DualDiagonal> diagonal_ = FindDiagonal();
  GraphDesign best_;
  double growing_ = 0;  // The size that is tried until there is a lift.
};

}  // namespace

std::unique_ptr<Designer> MakeLiftDesigner(const DesignStep& step, const std::stop_token& stop) {
  return std::make_unique<LiftDesigner>(step, stop);
}

}  // namespace subfloor
