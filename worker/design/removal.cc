#include "worker/design/removal.h"

#include <algorithm>
#include <map>
#include <memory>
#include <numeric>
#include <tuple>

#include "common/seeded_random.h"

namespace subfloor {
namespace {

// A set on its own needs at most g + 1 changes; the rest is room to work around its neighbours.
constexpr int kMaxChanges = 5;
// Every other label up to GF(8). In a larger field nearly any label breaks a WCM, so a few are
// enough.
constexpr int kMaxLabelsTried = 7;
// The search for one set's changes ends after this many null spaces divided by the number of sets,
// kept within the next two limits. All three are rough choices that trade time against sets left in
// the code.
constexpr int64_t kNullSpacesInAll = 20'000'000;
constexpr int64_t kFewestNullSpaces = 2000;
constexpr int64_t kMostNullSpaces = 200'000;

using Wcms = std::shared_ptr<const std::vector<Wcm>>;  // Null when there are too many.

// Sets with the same rows, in the same order, have the same WCMs.
class WcmCache {
 public:
  Wcms Get(const Subgraph& set, WcmVariant variant) {
    std::vector<int> key = {static_cast<int>(variant)};
    for (const std::vector<Subgraph::Touch>& row : set.rows) {
      for (const Subgraph::Touch& touch : row) key.push_back(touch.member);
      key.push_back(-1);
    }
    const auto [entry, is_new] = known_.try_emplace(std::move(key));
    if (is_new) {
      if (auto wcms = ExtractWcms(set, variant)) {
        entry->second = std::make_shared<const std::vector<Wcm>>(std::move(*wcms));
      }
    }
    return entry->second;
  }

 private:
  std::map<std::vector<int>, Wcms> known_;
};

struct Object {
  Subgraph set;
  Wcms wcms;
};

class Remover {
 public:
  Remover(Code& code, uint64_t seed) : code_(code), random_(seed), guarded_(code.edges()) {}

  bool IsPresent(const Object& object) { return !object.wcms || FindUnbroken(object) != nullptr; }

  // No later change may bring `object` back. It must outlive the remover.
  void Guard(const Object& object) {
    if (object.wcms->empty()) return;
    for (const std::vector<Subgraph::Touch>& row : object.set.rows) {
      if (row.size() == 1) continue;
      for (const Subgraph::Touch& touch : row) guarded_[touch.edge].push_back(&object);
    }
  }

  // Leaves the labels as they were if it fails.
  bool Remove(const Object& object, int64_t sets_in_all) {
    if (!object.wcms) return false;
    budget_ = std::clamp(kNullSpacesInAll / sets_in_all, kFewestNullSpaces, kMostNullSpaces);
    changed_.clear();
    for (int changes = 0; changes <= kMaxChanges; ++changes) {
      if (Search(object, changes)) return true;
    }
    return false;
  }

 private:
  const Wcm* FindUnbroken(const Object& object) {
    for (const Wcm& wcm : *object.wcms) {
      --budget_;
      if (IsUnbroken(code_, object.set, wcm)) return &wcm;
    }
    return nullptr;
  }

  bool NothingUndone() {
    return std::ranges::all_of(changed_, [&](int edge) {
      return std::ranges::none_of(guarded_[edge],
                                  [&](const Object* gone) { return IsPresent(*gone); });
    });
  }

  // The edges whose labels could break `wcm`, the least constrained first.
  std::vector<int> EdgesToTry(const Subgraph& set, const Wcm& wcm) {
    std::vector<int> edges;
    for (int row = 0; row < std::ssize(set.rows); ++row) {
      const std::vector<Subgraph::Touch>& touches = set.rows[row];
      if (touches.size() != 2 || std::ranges::count(wcm, row) != 0) continue;
      for (const Subgraph::Touch& touch : touches) {
        if (std::ranges::count(changed_, touch.edge) == 0) edges.push_back(touch.edge);
      }
    }
    random_.Shuffle(edges);
    std::stable_sort(edges.begin(), edges.end(),
                     [&](int a, int b) { return guarded_[a].size() < guarded_[b].size(); });
    return edges;
  }

  // An unbroken WCM stays so until one of its own rows changes, so only those need trying.
  bool Search(const Object& object, int changes_left) {
    const Wcm* unbroken = FindUnbroken(object);
    if (unbroken == nullptr) return NothingUndone();
    if (changes_left == 0) return false;
    const int others = code_.q() - 2;
    for (const int edge : EdgesToTry(object.set, *unbroken)) {
      const Symbol original = code_.label(edge);
      const int start = random_.Below(others);
      changed_.push_back(edge);
      for (int i = 0; i < std::min(others, kMaxLabelsTried) && budget_ > 0; ++i) {
        const Symbol factor = code_.field().Power(1 + (start + i) % others);
        code_.set_label(edge, code_.field().Multiply(original, factor));
        if (Search(object, changes_left - 1)) return true;
      }
      changed_.pop_back();
      code_.set_label(edge, original);
    }
    return false;
  }

  Code& code_;
  SeededRandom random_;
  std::vector<std::vector<const Object*>> guarded_;  // By edge.
  std::vector<int> changed_;
  int64_t budget_ = 0;
};

}  // namespace

std::optional<std::vector<Removal>> RemoveSets(Code& code,
                                               const std::vector<RemovalTarget>& targets,
                                               uint64_t seed, const std::stop_token& stop) {
  WcmCache cache;
  Remover remover(code, seed);
  std::vector<Object> objects;
  objects.reserve(targets.size());
  std::vector<Removal> outcomes(targets.size(), Removal::kAbsent);
  std::vector<size_t> queue;
  for (size_t i = 0; i < targets.size(); ++i) {
    if (stop.stop_requested()) return std::nullopt;
    Subgraph set = InMemberOrder(Subgraph(code, targets[i].variables));
    Wcms wcms = cache.Get(set, targets[i].variant);
    objects.push_back({std::move(set), std::move(wcms)});
    if (remover.IsPresent(objects[i])) outcomes[i] = Removal::kRemoved;
    if (outcomes[i] == Removal::kAbsent && targets[i].protect) {
      remover.Guard(objects[i]);
    } else {
      queue.push_back(i);
    }
  }
  const auto turn = [&](size_t i) {
    return std::tuple(targets[i].variant == WcmVariant::kOst, targets[i].rank,
                      targets[i].variables.size(), outcomes[i] != Removal::kAbsent, i);
  };
  std::sort(queue.begin(), queue.end(), [&](size_t a, size_t b) { return turn(a) < turn(b); });
  const int64_t present = 1 + std::ranges::count(outcomes, Removal::kRemoved);
  std::vector<size_t> left;
  for (const size_t i : queue) {
    if (stop.stop_requested()) return std::nullopt;
    if (remover.Remove(objects[i], present)) {
      remover.Guard(objects[i]);
    } else {
      left.push_back(i);
    }
  }
  for (const size_t i : left) {
    if (remover.IsPresent(objects[i])) outcomes[i] = Removal::kNotRemovable;
  }
  return outcomes;
}

}  // namespace subfloor
