#include "server/scheduler/metrics.h"

#include <prometheus/gauge.h>

#include "common/wire/messages/enum_names.h"
#include "prometheus/text_serializer.h"

namespace subfloor {
namespace {

prometheus::Family<prometheus::Counter>& Counters(prometheus::Registry& registry, const char* name,
                                                  const char* help) {
  return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
}

prometheus::Counter& Counter(prometheus::Registry& registry, const char* name, const char* help) {
  return Counters(registry, name, help).Add({});
}

}  // namespace

Metrics::Metrics()
    : frames_(Counter(registry_, "subfloor_frames_total", "Frames of plain simulation.")),
      trials_(Counter(registry_, "subfloor_trials_total", "Biased frames of estimates.")),
      failures_(Counters(registry_, "subfloor_failures_total", "Failed frames, by kind of set.")),
      tasks_(Counter(registry_, "subfloor_tasks_total", "Task results accepted.")),
      leases_lost_(Counter(registry_, "subfloor_leases_lost_total", "Leases that lapsed.")),
      reissued_(Counter(registry_, "subfloor_tasks_reissued_total",
                        "Overdue tasks given to a second worker.")),
      failed_jobs_(Counter(registry_, "subfloor_jobs_failed_total", "Jobs that failed.")),
      calls_(prometheus::BuildHistogram()
                 .Name("subfloor_rpc_seconds")
                 .Help("The time to answer an RPC, by method.")
                 .Register(registry_)) {
  for (const std::string& kind : EnumChoices(*v1::ProfileRow::Kind_descriptor())) {
    failures_.Add({{"kind", kind}});
  }
}

void Metrics::CountResult(const v1::TaskResult& result) {
  tasks_.Increment();
  trials_.Increment(static_cast<double>(result.trials().trials() + result.ladder().frames()));
  for (const v1::Block& block : result.simulate().blocks()) {
    frames_.Increment(static_cast<double>(block.frames()));
    for (const v1::ProfileRow& row : block.profile()) {
      failures_.Add({{"kind", EnumName(row.kind())}}).Increment(static_cast<double>(row.count()));
    }
  }
}

void Metrics::TimeCall(const char* method, double seconds) {
  static const prometheus::Histogram::BucketBoundaries kBuckets = {
      1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10};
  calls_.Add({{"method", method}}, kBuckets).Observe(seconds);
}

std::string Metrics::Render(const Load& load) const {
  prometheus::Registry now;
  const auto gauge = [&](const char* name, const char* help, uint64_t value) {
    prometheus::BuildGauge().Name(name).Help(help).Register(now).Add({}).Set(
        static_cast<double>(value));
  };
  gauge("subfloor_jobs_running", "Jobs that are running.", load.jobs);
  gauge("subfloor_queue_depth", "Tasks that wait for a worker.", load.queue);
  gauge("subfloor_leases", "Tasks that are out with workers.", load.leases);
  gauge("subfloor_workers", "Worker processes.", load.workers);
  gauge("subfloor_worker_threads", "Worker threads, busy or waiting.", load.threads);
  gauge("subfloor_store_bytes", "The size of the store.", load.store_bytes);
  gauge("subfloor_store_free_bytes", "Free space on the store's disk.", load.free_bytes);
  const prometheus::TextSerializer text;
  return text.Serialize(registry_.Collect()) + text.Serialize(now.Collect());
}

}  // namespace subfloor
