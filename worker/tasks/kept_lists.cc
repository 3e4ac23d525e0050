#include "worker/tasks/kept_lists.h"

#include <functional>
#include <map>

#include "absl/strings/str_join.h"
#include "common/mutex.h"
#include "common/wire/messages/stable_bytes.h"
#include "worker/tasks/set_blobs.h"
#include "worker/tasks/tasks.h"

namespace subfloor {
namespace {

// One list of words, at each point of the channel that it was lately wanted for.
class KeptList {
 public:
  Mixture Get(const std::string& list, const std::function<ListedFeatures()>& read,
              const std::string& point, const Code& code, const Experiment& experiment) {
    // Each point adds about a twentieth to the memory of the words.
    constexpr size_t kMostPoints = 32;
    const MutexLock lock(mutex_);
    if (list_ != list) {
      // The old list goes first, and reading the new one may fail.
      list_.clear();
      points_.clear();
      words_ = {};
      words_ = read();
      list_ = list;
    }
    if (const auto kept = points_.find(point); kept != points_.end()) return kept->second;
    if (points_.size() == kMostPoints) points_.clear();
    return points_[point] = Mixture(code, experiment, words_);
  }

 private:
  Mutex mutex_;
  std::string list_ ABSL_GUARDED_BY(mutex_);
  ListedFeatures words_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, Mixture> points_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

Mixture MixtureOf(const v1::Proposal& proposal, const v1::Experiment& experiment, const Code& code,
                  Blobs& blobs) {
  static KeptList listed;
  static KeptList fed_back;
  const Experiment plain = ExperimentOf(experiment, code);
  const std::string sites = experiment.code() + NameOfSites(code, plain);
  const auto get = [&](KeptList& kept, const auto& hashes, bool by_size) {
    const auto read = [&] {
      ListedFeatures words;
      for (const std::string& hash : hashes) words.Add(code, plain, GetWords(blobs, hash));
      if (by_size) words.JoinBySize();
      return words;
    };
    return kept.Get(sites + absl::StrJoin(hashes, ""), read, StableBytes(experiment), code, plain);
  };
  Mixture mixture = get(listed, proposal.lists(), /*by_size=*/false);
  if (!proposal.fed_back().empty())
    mixture.Append(get(fed_back, proposal.fed_back(), /*by_size=*/true));
  return mixture;
}

}  // namespace subfloor
