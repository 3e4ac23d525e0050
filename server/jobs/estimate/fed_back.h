#pragma once

#include <deque>
#include <string>
#include <vector>

#include "server/jobs/estimate/word_lists.h"

namespace subfloor {

// The sets that heavy failures ended in, with their images, as more words for the list. The points
// of a job share them.
class FedBack {
 public:
  void Add(const std::vector<WrongWord>& suspects);
  bool has_unlisted() const { return !unlisted_.empty(); }

  // Lists what was added. Returns the seconds that this took by the cost model, or nothing while it
  // waits.
  std::optional<double> List(JobSteps& steps, const std::string& code, const WordLists& lists);

  std::vector<std::string> Blobs() const;
  ListedClasses Sizes() const;
  uint64_t Words() const;

 private:
  std::vector<std::vector<WrongWord>> unlisted_;
  std::deque<const v1::ListResult*> listed_;  // The oldest first.
};

}  // namespace subfloor
