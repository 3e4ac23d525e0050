#include "worker/design/array_codes/column_proof.h"

#include <algorithm>
#include <bit>
#include <set>

#include "worker/design/array_codes/row_selection.h"

namespace subfloor {
namespace {

using Columns = uint64_t;

// The first columns are fixed up to symmetry. Fixing more prunes more, but gives more cases to
// list.
constexpr int kFixedColumns = 4;
// Each choice of them has up to 512 nodes at this depth, so each part of the proof gets many. All
// parts repeat the work above it.
constexpr int kSplitDepth = 9;

class ColumnBrancher {
 public:
  ColumnBrancher(int p, int known, ProofPart& part)
      : known_(known), most_(known), part_(part), lists_(p + 2) {}

  // Each entry of `conflicts` is what is left of one after taking out the kept columns.
  void Branch(const std::vector<Columns>& conflicts, Columns kept, Columns open, int depth) {
    if (!part_.Spend(std::ssize(conflicts) + 1)) return;
    for (const Columns conflict : conflicts) {
      const Columns rest = conflict & ~kept;
      if (rest == 0) return;
      if ((rest & (rest - 1)) == 0) open &= ~rest;
    }
    // Above the split, every part has to meet the same nodes.
    if (std::popcount(kept | open) <= (depth <= kSplitDepth ? known_ : most_)) return;
    if (depth == kSplitDepth && !part_.IsMine()) return;
    std::vector<Columns>& live = lists_[depth];
    live.resize(conflicts.size());
    size_t count = 0;
    for (const Columns conflict : conflicts) {
      live[count] = conflict & ~kept;
      count += (conflict & ~(kept | open)) == 0 ? 1 : 0;
    }
    live.resize(count);
    if (count == 0) return Keep(kept | open);
    const int bound = std::popcount(kept | open) - CountDisjoint(live);
    if (bound <= (depth <= kSplitDepth ? known_ : most_)) return;
    const Columns column = Busiest(live);
    Branch(live, kept | column, open ^ column, depth + 1);
    Branch(live, kept, open ^ column, depth + 1);
  }

  std::vector<int> Best() const {
    std::vector<int> columns;
    for (Columns rest = best_; rest != 0; rest &= rest - 1)
      columns.push_back(std::countr_zero(rest));
    return columns;
  }

 private:
  // Conflicts with no column in common each cost a column of their own.
  static int CountDisjoint(const std::vector<Columns>& conflicts) {
    Columns used = 0;
    int count = 0;
    for (int size = 2; size <= 3; ++size) {
      for (const Columns conflict : conflicts) {
        if ((conflict & used) != 0 || !HasAtMost(conflict, size)) continue;
        used |= conflict;
        ++count;
      }
    }
    return count;
  }

  static bool HasAtMost(Columns columns, int size) {
    for (; size > 0; --size) columns &= columns - 1;
    return columns == 0;
  }

  static Columns Busiest(const std::vector<Columns>& conflicts) {
    int load[64] = {};
    ++load[std::countr_zero(conflicts[0])];
    for (const Columns conflict : conflicts) {
      if (!HasAtMost(conflict, 3)) continue;
      const int weight = HasAtMost(conflict, 2) ? 6 : 1;
      for (Columns rest = conflict; rest != 0; rest &= rest - 1)
        load[std::countr_zero(rest)] += weight;
    }
    return Columns{1} << (std::ranges::max_element(load) - load);
  }

  void Keep(Columns columns) {
    if (std::popcount(columns) <= most_) return;
    most_ = std::popcount(columns);
    best_ = columns;
  }

  int known_;
  int most_;
  ProofPart& part_;
  Columns best_ = 0;
  std::vector<std::vector<Columns>> lists_;  // By depth.
};

Columns MaskOf(const std::vector<int>& columns, int scale, int shift, int p) {
  Columns mask = 0;
  for (const int column : columns) mask |= Columns{1} << (column * scale + shift) % p;
  return mask;
}

}  // namespace

// A larger selection holds a few columns of some first class under j -> s j + t, and can be mapped
// so that they are that class's least member. Once a class has been tried, it counts as a conflict.
std::vector<int> BranchOnColumns(const Conflicts& conflicts, int known, ProofPart& part) {
  const int p = conflicts.columns();
  std::vector<Columns> masks(conflicts.size());
  for (int i = 0; i < conflicts.size(); ++i) masks[i] = MaskOf(conflicts.members(i), 1, 0, p);
  ColumnBrancher brancher(p, known, part);
  const int fixed = std::clamp(known + 1, 2, kFixedColumns);
  VisitRowClasses(p, fixed, 0, INT64_MAX, [&](const std::vector<int>& least) {
    const Columns kept = MaskOf(least, 1, 0, p);
    brancher.Branch(masks, kept, (~Columns{0} >> (64 - p)) ^ kept, 0);
    std::set<Columns> images;
    for (int scale = 1; scale < p; ++scale) {
      for (int shift = 0; shift < p; ++shift) images.insert(MaskOf(least, scale, shift, p));
    }
    masks.insert(masks.end(), images.begin(), images.end());
    return part.Spend(0);
  });
  return brancher.Best();
}

}  // namespace subfloor
