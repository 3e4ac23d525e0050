#include "worker/design/labels/wcm.h"

#include <algorithm>
#include <functional>

namespace subfloor {
namespace {

// Walks through the groups of degree-2 rows that may be unsatisfied together, each group once.
class GroupWalk {
 public:
  // visit(group, whether it is maximal) returns false to stop.
  using Visit = std::function<bool(const Wcm&, bool)>;

  GroupWalk(const Subgraph& set, WcmVariant variant, int most_rows = INT_MAX) : set_(set) {
    for (const int degree : set.degrees) {
      spare_.push_back((variant == WcmVariant::kOst ? degree : degree - 1) / 2);
      limit_ += spare_.back();
    }
    if (variant == WcmVariant::kBalanced) limit_ /= 2;
    for (int row = 0; row < std::ssize(set.rows); ++row) {
      if (set.rows[row].size() == 2) pairs_.push_back(row);
      if (set.rows[row].size() != 1) continue;
      --spare_[set.rows[row][0].member];
      --limit_;
    }
    limit_ = std::min(limit_, variant == WcmVariant::kElementary ? 0 : most_rows);
  }

  // Returns false if it was stopped.
  bool Run(const Visit& visit) {
    const bool possible = limit_ >= 0 && *std::min_element(spare_.begin(), spare_.end()) >= 0;
    return !possible || Extend(0, visit);
  }

 private:
  bool Fits(int row) const {
    return std::ssize(group_) < limit_ && spare_[set_.rows[row][0].member] > 0 &&
           spare_[set_.rows[row][1].member] > 0 && std::ranges::count(group_, row) == 0;
  }

  bool Extend(size_t first, const Visit& visit) {
    const bool maximal = std::ranges::none_of(pairs_, [&](int row) { return Fits(row); });
    if (!visit(group_, maximal)) return false;
    for (size_t i = first; i < pairs_.size(); ++i) {
      const int row = pairs_[i];
      if (!Fits(row)) continue;
      for (const Subgraph::Touch& touch : set_.rows[row]) --spare_[touch.member];
      group_.push_back(row);
      if (!Extend(i + 1, visit)) return false;
      group_.pop_back();
      for (const Subgraph::Touch& touch : set_.rows[row]) ++spare_[touch.member];
    }
    return true;
  }

  const Subgraph& set_;
  std::vector<int> spare_;  // How many more of each member's checks may be unsatisfied.
  int limit_ = 0;           // On the size of a group.
  std::vector<int> pairs_;
  Wcm group_;
};

}  // namespace

std::optional<std::vector<Wcm>> ExtractWcms(const Subgraph& set, WcmVariant variant,
                                            int most_rows) {
  std::vector<Wcm> wcms;
  size_t groups = 0;
  const bool complete = GroupWalk(set, variant, most_rows).Run([&](const Wcm& group, bool maximal) {
    if (maximal) wcms.push_back(group);
    return wcms.size() <= kMaxWcms && ++groups <= 40 * kMaxWcms;
  });
  return complete ? std::optional(std::move(wcms)) : std::nullopt;
}

size_t CountCandidateMatrices(const Subgraph& set, WcmVariant variant) {
  size_t groups = 0;
  GroupWalk(set, variant).Run([&](const Wcm& /*group*/, bool /*maximal*/) { return ++groups > 0; });
  return groups;
}

bool IsUnbroken(const Code& code, const Subgraph& set, const Wcm& wcm) {
  Matrix matrix(static_cast<int>(set.rows.size()), set.size());
  for (int row = 0; row < matrix.rows(); ++row) {
    if (set.rows[row].size() == 1 || std::binary_search(wcm.begin(), wcm.end(), row)) continue;
    for (const auto& [member, edge] : set.rows[row]) matrix.at(row, member) = code.label(edge);
  }
  return HasFullNullVector(code.field(), matrix);
}

}  // namespace subfloor
