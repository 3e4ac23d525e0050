#pragma once

#include <deque>
#include <span>
#include <string>
#include <vector>

#include "server/jobs/estimate/word_lists.h"

namespace subfloor {

// The sets that heavy failures ended in, with their images, as more words for the list. The points
// of a job share them.
class FedBack {
 public:
  void Add(const std::vector<Suspect>& suspects);
  bool has_unlisted() const { return !unlisted_.empty(); }

  // These list what was added.
  std::vector<v1::TaskSpec> Tasks(const Code& code, const std::string& hash,
                                  const WordLists& lists) const;
  // Takes their results, and returns the seconds that they took by the cost model.
  double Accept(const Code& code, std::span<const v1::TaskResult* const> results);

  std::vector<std::string> Blobs() const;
  ListedClasses Classes() const;
  ListedClasses Sizes() const;
  uint64_t Words() const;

 private:
  std::vector<std::vector<WrongWord>> unlisted_;
  std::deque<const v1::ListResult*> listed_;  // The oldest first.
};

}  // namespace subfloor
