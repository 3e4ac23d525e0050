#include "server/scheduler/incidents.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <ctime>

namespace subfloor {
namespace {

constexpr size_t kIncidentsKept = 100;

std::string WorkerName(const std::string& id, const std::string& host) {
  return absl::StrFormat("Worker %s on %s", id.substr(0, 8), host);
}

}  // namespace

void Incidents::AddRestart(std::set<std::string> jobs) {
  if (!jobs.empty())
    Add("The coordinator was restarted, and went on from the stored work.", std::move(jobs));
}

void Incidents::AddLosses(const std::vector<Leases::Lost>& losses) {
  for (const Leases::Lost& lost : losses) {
    const auto known = std::ranges::find(missing_, lost.held.worker, &Missing::worker);
    if (known != missing_.end() && !known->jobs.insert(lost.held.job_id).second) continue;
    const std::string text =
        WorkerName(lost.held.worker, lost.host) + " was lost. Its tasks are handed out again.";
    if (known == missing_.end()) {
      AddMissing({lost.held.worker, lost.host, {lost.held.job_id}}, text);
    } else if (const auto told =
                   std::ranges::find(all_.rbegin(), all_.rend(), text, &Incident::text);
               told != all_.rend()) {
      told->jobs.insert(lost.held.job_id);
    }
  }
}

void Incidents::AddDeparture(const Leases::Gone& gone) {
  const v1::WorkerInfo& worker = gone.worker;
  AddMissing(
      {worker.id(), worker.host(), {gone.job_id}},
      WorkerName(worker.id(), worker.host()) + " has left or was lost, with no task in hand.");
}

void Incidents::Hear(const v1::WorkerInfo& worker, bool is_new) {
  auto lost = std::ranges::find(missing_, worker.id(), &Missing::worker);
  const bool same = lost != missing_.end();
  if (!same && is_new) lost = std::ranges::find(missing_, worker.host(), &Missing::host);
  if (lost == missing_.end()) return;
  Add(WorkerName(worker.id(), lost->host) +
          (same ? " is back." : " has started there since one was lost."),
      std::move(lost->jobs));
  missing_.erase(lost);
}

void Incidents::AddMissing(Missing missing, std::string text) {
  Add(std::move(text), missing.jobs);
  missing_.push_back(std::move(missing));
  if (missing_.size() > kIncidentsKept) missing_.pop_front();
}

void Incidents::Add(std::string text, std::set<std::string> jobs) {
  all_.push_back({std::time(nullptr), std::move(text), std::move(jobs)});
  if (all_.size() > kIncidentsKept) all_.pop_front();
}

}  // namespace subfloor
