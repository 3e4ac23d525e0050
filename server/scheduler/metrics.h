#pragma once

#include <prometheus/counter.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <cstdint>
#include <string>

#include "subfloor/v1/task.pb.h"

namespace subfloor {

// The state of a coordinator at one moment.
struct Load {
  uint64_t jobs = 0;
  uint64_t queue = 0;
  uint64_t leases = 0;
  uint64_t workers = 0;
  uint64_t threads = 0;
  uint64_t store_bytes = 0;
  uint64_t free_bytes = 0;
};

// The coordinator's Prometheus metrics. Every label comes from the schema, so there are few, and
// none holds a user's text. Thread-safe.
class Metrics {
 public:
  Metrics();

  void CountResult(const v1::TaskResult& result);
  void CountLostLeases(size_t count) { leases_lost_.Increment(static_cast<double>(count)); }
  void CountReissue() { reissued_.Increment(); }
  void CountFailedJob() { failed_jobs_.Increment(); }
  void TimeCall(const char* method, double seconds);

  // The text exposition format.
  std::string Render(const Load& load) const;

 private:
  prometheus::Registry registry_;
  prometheus::Counter& frames_;
  prometheus::Counter& trials_;
  prometheus::Family<prometheus::Counter>& failures_;
  prometheus::Counter& tasks_;
  prometheus::Counter& leases_lost_;
  prometheus::Counter& reissued_;
  prometheus::Counter& failed_jobs_;
  prometheus::Family<prometheus::Histogram>& calls_;
};

}  // namespace subfloor
