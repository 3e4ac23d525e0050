#include <bit>

#include "tests/expectations.h"
#include "worker/design/array_codes/column_cutting.h"
#include "worker/design/array_codes/column_proof.h"
#include "worker/design/array_codes/column_search.h"

namespace subfloor {
namespace {

Conflicts Of(int p, const std::vector<int>& rows, int max_a = 6, int max_b = 4) {
  return ColumnConflicts(TargetsOf(AbsorbingShapes(static_cast<int>(rows.size()), max_a, max_b)),
                         rows, p);
}

bool IsFree(const Conflicts& conflicts, const std::vector<int>& kept) {
  for (int i = 0; i < conflicts.size(); ++i) {
    if (std::ranges::includes(kept, conflicts.members(i))) return false;
  }
  return true;
}

int MostByBruteForce(const Conflicts& conflicts) {
  std::vector<bool> barred(size_t{1} << conflicts.columns());
  for (int i = 0; i < conflicts.size(); ++i) {
    unsigned mask = 0;
    for (const int column : conflicts.members(i)) mask |= 1U << column;
    barred[mask] = true;
  }
  int most = 0;
  for (unsigned mask = 0; mask < barred.size(); ++mask) {
    for (unsigned rest = mask; rest != 0 && !barred[mask]; rest &= rest - 1)
      barred[mask] = barred[mask ^ (rest & -rest)];
    if (!barred[mask]) most = std::max(most, std::popcount(mask));
  }
  return most;
}

int MostByBranching(const Conflicts& conflicts, int known, int parts) {
  int most = known;
  for (int part = 0; part < parts; ++part) {
    ProofPart proof{part, parts};
    const std::vector<int> kept = BranchOnColumns(conflicts, known, proof);
    EXPECT_TRUE(proof.finished() && IsFree(conflicts, kept));
    most = std::max(most, static_cast<int>(kept.size()));
  }
  return most;
}

TEST(Columns, BranchAndBoundEqualsBruteForce) {
  for (const int p : {11, 13, 17, 19}) {
    for (const Conflicts& conflicts :
         {Of(p, {0, 1, 3, 4}), Of(p, {0, 1, 2, 6}), Of(p, {0, 1, 3}, 3, 3)}) {
      const int most = MostByBruteForce(conflicts);
      EXPECT_EQ(MostByBranching(conflicts, 1, 1), most) << p;
      EXPECT_EQ(MostByBranching(conflicts, most - 1, 5), most) << p;
    }
  }
}

TEST(Columns, TheOptimaAreTheReferenceOnes) {
  for (const auto& [p, most] : {std::pair{23, 9}, std::pair{29, 14}, std::pair{31, 14}}) {
    EXPECT_EQ(MostByBranching(Of(p, {0, 1, 3, 4}), most - 1, 3), most);
  }
  EXPECT_EQ(MostByBranching(Of(23, {0, 1, 2, 6}), 8, 1), 11);
}

TEST(Columns, EachMethodKeepsAtLeastAsManyAsTheOneBefore) {
  const Conflicts conflicts = Of(47, {0, 1, 3, 4});
  const std::vector<int> greedy = CutGreedily(conflicts, 1);
  const std::vector<int> approximate = CutByReputation(conflicts, 6, 1);
  const std::vector<int> local = SearchColumns(conflicts, 0, 200'000'000, 20);
  EXPECT_TRUE(IsFree(conflicts, greedy) && IsFree(conflicts, approximate) &&
              IsFree(conflicts, local));
  EXPECT_GE(greedy.size(), 16);
  EXPECT_GE(approximate.size(), greedy.size());
  EXPECT_GE(local.size(), std::max<size_t>(approximate.size(), 20));
}

}  // namespace
}  // namespace subfloor
