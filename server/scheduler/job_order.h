#pragma once

#include <functional>
#include <set>
#include <string>

#include "server/store/store.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// A store's jobs from the oldest to the newest, and the pages of their listing. Not thread-safe.
class JobOrder {
 public:
  explicit JobOrder(const Store& store);

  void Add(const v1::Job& job) { places_.insert(PlaceOf(job)); }
  void Remove(const v1::Job& job) { places_.erase(PlaceOf(job)); }

  // The answer to ListJobs. `find` gives the job that has an id. Throws InputError for a bad token.
  v1::JobList List(const v1::ListJobsRequest& request,
                   const std::function<v1::Job(const std::string&)>& find) const;

 private:
  // Sorts by the time of submission. A page's token is the place of its last job, so it stays
  // good when jobs are added or deleted.
  static std::string PlaceOf(const v1::Job& job);

  std::set<std::string> places_;
};

}  // namespace subfloor
