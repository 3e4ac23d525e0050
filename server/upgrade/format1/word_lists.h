#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/sets/classify.h"
#include "server/upgrade/format1/job_work.h"

namespace subfloor::format1 {

// A guess at the list of words behind an estimate. The order of its parts is not known.
struct ListGuess {
  std::vector<std::string> parts;        // The hashes of their blobs, ascending.
  std::map<SetClass, uint64_t> classes;  // The words in each.
  std::vector<int> searched_to;          // The values that Proposal.complete_to_a may have had.
};

// A list was made by four tasks, and a job may have made several for each of its codes.
class WordLists {
 public:
  WordLists(const JobWork& work, v1::Job& job);

  // The lists of the code that fit a Coverage in the job's result, and no list at all. With
  // `unreported`, any others follow.
  std::vector<ListGuess> Guesses(const std::string& code_hash, bool unreported);

 private:
  const std::vector<const v1::ListResult*>& PartsOf(const std::string& code_hash);

  const JobWork& work_;
  std::multimap<uint64_t, int> reported_;  // The sizes searched, by the number of words.
  std::map<std::string, std::vector<const v1::ListResult*>> parts_;  // By code.
};

}  // namespace subfloor::format1
