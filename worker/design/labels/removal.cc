#include "worker/design/labels/removal.h"

#include <algorithm>
#include <map>
#include <memory>
#include <numeric>
#include <tuple>

#include "common/seeded_random.h"
#include "common/sets/classify.h"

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
// The labels have run out once this many sets have had to stay.
constexpr int kMostLeft = 200;

using Wcms = std::shared_ptr<const std::vector<Wcm>>;  // Null when there are too many.

// Sets with the same rows, in the same order, have the same WCMs.
class WcmCache {
 public:
  Wcms Get(const Subgraph& set, WcmVariant variant, int most_rows = INT_MAX) {
    std::vector<int> key = {static_cast<int>(variant), most_rows};
    for (const std::vector<Subgraph::Touch>& row : set.rows) {
      for (const Subgraph::Touch& touch : row) key.push_back(touch.member);
      key.push_back(-1);
    }
    const auto [entry, is_new] = known_.try_emplace(std::move(key));
    if (is_new) {
      if (auto wcms = ExtractWcms(set, variant, most_rows)) {
        entry->second = std::make_shared<const std::vector<Wcm>>(std::move(*wcms));
      }
    }
    return entry->second;
  }

 private:
  std::map<std::vector<int>, Wcms> known_;
};

struct Object {
  const Subgraph& set;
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

// Returns false if it was stopped, or if over `most_left` sets had to stay.
bool RemoveWholeSets(Remover remover, const std::vector<RemovalTarget>& targets,
                     const std::vector<Object>& objects, const std::vector<bool>& present,
                     int most_left, const std::stop_token& stop) {
  std::vector<size_t> queue;
  for (size_t i = 0; i < targets.size(); ++i) {
    if (!present[i] && targets[i].protect) {
      remover.Guard(objects[i]);
    } else {
      queue.push_back(i);
    }
  }
  const auto turn = [&](size_t i) {
    return std::tuple(targets[i].variant == WcmVariant::kOst, targets[i].rank,
                      targets[i].variables.size(), present[i], i);
  };
  std::sort(queue.begin(), queue.end(), [&](size_t a, size_t b) { return turn(a) < turn(b); });
  const int64_t to_remove = 1 + std::ranges::count(present, true);
  int left = 0;
  for (const size_t i : queue) {
    if (remover.Remove(objects[i], to_remove)) {
      remover.Guard(objects[i]);
    } else {
      ++left;
    }
    if (stop.stop_requested() || left > most_left) return false;
  }
  return true;
}

void RemoveWorstFirst(Remover remover, const std::vector<RemovalTarget>& targets,
                      const std::vector<Object>& objects, WcmCache& cache,
                      const std::stop_token& stop) {
  std::map<int, std::vector<Object>> by_remoteness;
  for (size_t i = 0; i < targets.size(); ++i) {
    const auto& [set, wcms] = objects[i];
    if (!wcms || wcms->empty()) continue;
    const auto lone = static_cast<int>(
        std::ranges::count_if(set.rows, [](const auto& row) { return row.size() == 1; }));
    const auto most = static_cast<int>(std::ranges::max_element(*wcms, {}, &Wcm::size)->size());
    for (int rows = 0; rows <= most; ++rows) {
      by_remoteness[Remoteness(set.size(), lone + rows)].push_back(
          {set, cache.Get(set, targets[i].variant, rows)});
    }
  }
  for (const auto& [remoteness, alike] : by_remoteness) {
    std::vector<const Object*> queue;
    for (const Object& object : alike) {
      if (remover.IsPresent(object)) {
        queue.push_back(&object);
      } else {
        remover.Guard(object);
      }
    }
    int excess = 0;  // Of those that stayed over those that went.
    for (const Object* object : queue) {
      const bool gone = remover.Remove(*object, std::ssize(queue));
      if (gone) remover.Guard(*object);
      excess = std::max(0, excess + (gone ? -1 : 1));
      if (stop.stop_requested() || excess > kMostLeft) return;
    }
  }
}

}  // namespace

std::optional<std::vector<Removal>> RemoveSets(Code& code,
                                               const std::vector<RemovalTarget>& targets,
                                               uint64_t seed, WhenCrowded when_crowded,
                                               const std::stop_token& stop) {
  WcmCache cache;
  Remover judge(code, seed);
  std::vector<Subgraph> sets;
  sets.reserve(targets.size());
  std::vector<Object> objects;
  std::vector<bool> present;
  for (const RemovalTarget& target : targets) {
    if (stop.stop_requested()) return std::nullopt;
    const Subgraph& set = sets.emplace_back(InMemberOrder(Subgraph(code, target.variables)));
    objects.push_back({set, cache.Get(set, target.variant)});
    present.push_back(judge.IsPresent(objects.back()));
  }
  const Code before = code;
  const int most_left = when_crowded == WhenCrowded::kGoOn ? INT_MAX : kMostLeft;
  if (!RemoveWholeSets({code, seed}, targets, objects, present, most_left, stop) &&
      !stop.stop_requested()) {
    code = before;
    RemoveWorstFirst({code, seed}, targets, objects, cache, stop);
  }
  std::vector<Removal> outcomes;
  for (size_t i = 0; i < targets.size(); ++i) {
    if (stop.stop_requested()) return std::nullopt;
    const Removal if_gone = present[i] ? Removal::kRemoved : Removal::kAbsent;
    outcomes.push_back(judge.IsPresent(objects[i]) ? Removal::kNotRemovable : if_gone);
  }
  return outcomes;
}

}  // namespace subfloor
