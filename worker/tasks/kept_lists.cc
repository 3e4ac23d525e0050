#include "worker/tasks/kept_lists.h"

#include <functional>
#include <map>

#include "absl/strings/str_join.h"
#include "common/estimate/sampling.h"
#include "common/mutex.h"
#include "common/wire/messages/stable_bytes.h"
#include "worker/tasks/set_blobs.h"
#include "worker/tasks/tasks.h"

namespace subfloor {
namespace {

// One list of words, at each point of the channel that it was lately wanted for.
class KeptList {
 public:
  Mixture Get(const std::string& list, const std::string& point,
              const std::function<Mixture()>& make) {
    // Each point adds about a twentieth to the memory of the words.
    constexpr size_t kMostPoints = 32;
    const MutexLock lock(mutex_);
    if (std::exchange(list_, list) != list) points_.clear();
    if (const auto kept = points_.find(point); kept != points_.end()) return kept->second;
    Mixture made = make();
    if (!points_.empty()) made.ShareWordsWith(points_.begin()->second);
    if (points_.size() == kMostPoints) points_.clear();
    return points_[point] = std::move(made);
  }

 private:
  Mutex mutex_;
  std::string list_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, Mixture> points_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

Mixture MixtureOf(const v1::Proposal& proposal, const v1::Experiment& experiment, const Code& code,
                  Blobs& blobs) {
  static KeptList listed;
  static KeptList fed_back;
  const auto name = [&](const auto& hashes) {
    return experiment.code() + absl::StrJoin(hashes, "");
  };
  const auto make = [&](const WordList& words) {
    return Mixture(code, ExperimentOf(experiment, code), words);
  };
  const std::string point = StableBytes(experiment);
  Mixture mixture = listed.Get(name(proposal.lists()), point,
                               [&] { return make(GetWords(blobs, proposal.lists())); });
  if (proposal.fed_back().empty()) return mixture;
  mixture.Append(fed_back.Get(name(proposal.fed_back()), point, [&] {
    WordList by_size;
    for (const auto& [set_class, symbols] : GetWords(blobs, proposal.fed_back())) {
      std::vector<WrongSymbol>& of_size = by_size[SizeOf(set_class)];
      of_size.insert(of_size.end(), symbols.begin(), symbols.end());
    }
    return make(by_size);
  }));
  return mixture;
}

}  // namespace subfloor
