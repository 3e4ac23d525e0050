#include "server/web/live_page.h"

#include <absl/strings/str_format.h>
#include <absl/time/time.h>

#include "common/report/files/job_page.h"
#include "common/report/kinds/summary.h"
#include "common/report/text/listings.h"
#include "common/report/text/rates.h"
#include "server/scheduler/scheduler.h"
#include "server/web/downloads.h"
#include "server/web/job_list.h"

namespace subfloor {
namespace {

Markup AndMore(int count, int shown) {
  return Paragraph(count > shown ? absl::StrFormat("And %d more.", count - shown) : "", "quiet");
}

Markup WorkersSection(v1::WorkerList list) {
  // The page is drawn anew every few seconds, and nobody reads further.
  constexpr int kShown = 200;
  const int count = list.workers_size();
  while (list.workers_size() > kShown) list.mutable_workers()->RemoveLast();
  return Markup::Tag(
      "section", {{"id", "workers"}},
      Markup::Tag("h2", {}, "Workers") +
          (count == 0
               ? Paragraph("None, so jobs wait. Start one with `subfloor worker`.", "warning")
               : WorkersTable(list).Html()) +
          AndMore(count, kShown));
}

// Those that held up this job, or all for an empty id.
Markup IncidentList(Scheduler& scheduler, const std::string& job) {
  constexpr int kShown = 5;
  Markup items;
  int count = 0;
  for (const Incident& incident : scheduler.LatestIncidents()) {
    if ((!job.empty() && !incident.jobs.contains(job)) || ++count > kShown) continue;
    items += Paragraph(
        absl::FormatTime("%Y-%m-%d %H:%M:%S %Z: ", absl::FromUnixSeconds(incident.unix_seconds),
                         absl::LocalTimeZone()) +
        incident.text);
  }
  if (count == 0) return {};
  return Markup::Tag(
      "div", {{"id", "incidents"}},
      Markup::Tag("h3", {}, "Lost workers and restarts") + items + AndMore(count, kShown));
}

Markup DownloadLinks(const v1::Job& job, const Store& store) {
  const std::vector<Download> downloads = DownloadsOf(job, store);
  Markup groups;
  for (auto next = downloads.begin(); next != downloads.end();) {
    const std::string& what = next->what;
    Markup links = what + ":";
    for (; next != downloads.end() && next->what == what; ++next) {
      links += Markup::Tag("a",
                           {{"id", "get-" + next->file},
                            {"href", "download?job=" + job.id() + "&file=" + next->file}},
                           next->file.substr(next->file.rfind('.')));
    }
    groups += Markup::Tag("span", {}, links);
  }
  return Markup::Tag("nav", {{"id", "downloads"}, {"aria-label", "Downloads"}}, groups);
}

std::string LivePage(Scheduler& scheduler, const std::string& title, const Markup& sections) {
  const Load load = scheduler.load();
  const Markup banner =
      Markup::Tag("h1", {}, Markup::Tag("a", {{"href", "./"}}, "Subfloor")) +
      Markup::Tag(
          "span", {{"id", "load"}},
          absl::StrFormat(
              "jobs running: %d \u00B7 threads busy: %d of %d \u00B7 store: %sB, with %sB free",
              load.jobs, load.leases, load.threads,
              FormatAmount(static_cast<double>(load.store_bytes)),
              FormatAmount(static_cast<double>(load.free_bytes))));
  return HtmlPage(title + " \u00B7 Subfloor",
                  Markup::Tag("header", {}, banner) +
                      Markup::Tag("main", {}, sections + WorkersSection(scheduler.Workers())) +
                      Markup::Tag("div", {{"id", "notice"}, {"role", "status"}}),
                  "live.js");
}

}  // namespace

std::string ListPage(const Coordinator& coordinator, const std::string& search, int page) {
  Scheduler& scheduler = coordinator.scheduler();
  const Markup incidents = IncidentList(scheduler, "");
  return LivePage(scheduler, search.empty() ? "Jobs" : "Jobs with " + search,
                  JobListSection(scheduler.List(), search, page) +
                      (incidents.empty() ? incidents : Markup::Tag("section", {}, incidents)));
}

std::string JobPage(const Coordinator& coordinator, const std::string& id) {
  Scheduler& scheduler = coordinator.scheduler();
  const std::vector<v1::Job> jobs = {scheduler.Get(id)};
  const v1::Job& job = jobs[0];
  const std::string name =
      job.spec().name().empty() ? KindOf(job) + " " + SubjectOf(job) : job.spec().name();
  return LivePage(
      scheduler, absl::StrFormat("%s, job %s", name, job.id()),
      Markup::Tag("nav", {}, Markup::Tag("a", {{"href", "./"}}, "All jobs")) +
          JobSection(job, IncidentList(scheduler, job.id()) +
                              DownloadLinks(job, coordinator.store()) + DrawRates(CurvesOf(jobs))));
}

}  // namespace subfloor
