#include "common/report/text/listings.h"

#include <absl/strings/str_format.h>
#include <absl/time/time.h>

#include "common/report/text/rates.h"
#include "common/text/numbers.h"

namespace subfloor {

std::string DescribeProgress(const v1::Progress& progress) {
  std::string text = progress.stage();
  if (!progress.waits_for().empty()) text = "waiting for " + progress.waits_for() + "; " + text;
  if (progress.frames() > 0) {
    absl::StrAppendFormat(&text, ": %s errors in %s frames", GroupDigits(progress.frame_errors()),
                          FormatAmount(static_cast<double>(progress.frames())));
  }
  if (progress.frames_per_second() > 0) {
    absl::StrAppendFormat(&text, ", %s frames/s", FormatAmount(progress.frames_per_second()));
  }
  if (progress.has_seconds_left() && progress.waits_for().empty())
    text += ", " + FormatDuration(progress.seconds_left()) + " left";
  return text;
}

std::string FormatSubmitted(const v1::Job& job) {
  return absl::FormatTime("%Y-%m-%d %H:%M", absl::FromUnixSeconds(job.created().seconds()),
                          absl::LocalTimeZone());
}

Table WorkersTable(const v1::WorkerList& list) {
  Table table({"<worker", "<host", "<instructions", "threads", "busy", "tasks done", "silent for"});
  for (const v1::WorkerList::Worker& worker : list.workers()) {
    const v1::WorkerInfo& info = worker.info();
    table.Add({info.id().substr(0, 8), info.host(), info.simd(), std::to_string(info.threads()),
               std::to_string(worker.leases()), GroupDigits(worker.tasks()),
               FormatDuration(worker.silent_seconds())});
  }
  return table;
}

}  // namespace subfloor
