#pragma once

#include <map>
#include <set>
#include <string>

#include "common/code/code.h"
#include "server/store/store.h"

namespace subfloor::format1 {

// The stored work that one job has used. Format 1 keeps the hash of a task or an experiment and not
// its spec, so whatever is asked for here has to be guessed first.
class JobWork {
 public:
  JobWork(const Store& store, v1::Job& job);

  const Store& store() const { return store_; }
  // The codes that the job was given and those that it made, by hash.
  const std::map<std::string, Code>& codes() const { return codes_; }
  // By the hashes of their tasks.
  const std::map<std::string, v1::TaskResult>& results() const { return results_; }

  // Null unless the job has used this task.
  const v1::TaskResult* Find(const v1::TaskSpec& task) const;
  bool HasSimulated(const v1::Experiment& experiment) const;

 private:
  const Store& store_;
  std::map<std::string, Code> codes_;
  std::map<std::string, v1::TaskResult> results_;
  std::set<std::string> points_;
};

// The only one that a store of format 1 can hold.
inline constexpr int kKernelVersion = 1;

// The key of an experiment's blocks.
std::string KeyOf(const v1::Experiment& experiment);

}  // namespace subfloor::format1
