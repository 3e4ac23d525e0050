#include "server/web/live_page.h"

#include <absl/strings/str_format.h>
#include <algorithm>

#include "common/report/files/job_page.h"
#include "common/report/text/listings.h"
#include "common/report/text/rates.h"
#include "common/report/text/summary.h"
#include "common/text/numbers.h"

namespace subfloor {
namespace {

// The page is drawn anew every few seconds, and nobody reads further.
constexpr int kRowsShown = 200;

Markup JobRow(const v1::Job& job, bool chosen) {
  const auto cell = [](const Markup& inside, const char* style = "") {
    return Markup::Tag("td", {{"class", style}}, inside);
  };
  v1::Progress progress = job.progress();
  const std::string left =
      progress.has_seconds_left() ? FormatDuration(progress.seconds_left()) : "";
  progress.clear_seconds_left();
  return Markup::Tag("tr", {{"class", chosen ? "chosen" : ""}},
                     cell(Markup::Tag("a", {{"href", "?job=" + job.id()}}, job.id())) +
                         cell(job.spec().name(), "text") + cell(KindOf(job)) +
                         cell(SubjectOf(job), "text") + cell(StateBadge(job)) +
                         cell(job.state() == v1::Job::RUNNING ? DescribeProgress(progress)
                                                              : "submitted " + FormatSubmitted(job),
                              "text") +
                         cell(left));
}

Markup More(int count) {
  return count <= kRowsShown ? Markup()
                             : Markup::Tag("p", {{"class", "quiet"}},
                                           absl::StrFormat("And %d more.", count - kRowsShown));
}

Markup JobsSection(const std::vector<v1::Job>& jobs, const std::string& chosen) {
  Markup rows;
  for (const char* heading : {"job", "name", "kind", "code", "state", "progress", "time left"})
    rows += Markup::Tag("th", {}, heading);
  rows = Markup::Tag("tr", {}, rows);
  for (int i = 0; i < std::min<int>(kRowsShown, std::ssize(jobs)); ++i)
    rows += JobRow(jobs[i], jobs[i].id() == chosen);
  return Markup::Tag(
      "section", {{"id", "jobs"}},
      Markup::Tag("h2", {}, "Jobs") +
          (jobs.empty()
               ? Markup::Tag("p", {}, "None yet. Add --server to any job's command to run it here.")
               : Markup::Tag("div", {{"class", "scroll"}},
                             Markup::Tag("table", {{"class", "jobs"}}, rows))) +
          More(std::ssize(jobs)));
}

Markup WorkersSection(v1::WorkerList list) {
  const int count = list.workers_size();
  while (list.workers_size() > kRowsShown) list.mutable_workers()->RemoveLast();
  return Markup::Tag(
      "section", {{"id", "workers"}},
      Markup::Tag("h2", {}, "Workers") +
          (count == 0 ? Markup::Tag("p", {{"class", "warning"}},
                                    "None, so jobs wait. Start one with `subfloor worker`.")
                      : WorkersTable(list).Html()) +
          More(count));
}

Markup Banner(const Load& load) {
  return Markup::Tag(
      "header", {},
      Markup::Tag("h1", {}, "Subfloor") +
          Markup::Tag(
              "span", {{"id", "load"}},
              absl::StrFormat(
                  "jobs running: %d \u00B7 threads busy: %d of %d \u00B7 store: %sB, with %sB free",
                  load.jobs, load.leases, load.threads,
                  FormatAmount(static_cast<double>(load.store_bytes)),
                  FormatAmount(static_cast<double>(load.free_bytes)))) +
          Markup::Tag("span", {{"id", "offline"}, {"hidden", ""}},
                      "No answer from the coordinator; still trying."));
}

}  // namespace

std::string LivePage(Scheduler& scheduler, std::string chosen) {
  const v1::JobList list = scheduler.List();
  std::vector<v1::Job> jobs(list.jobs().rbegin(), list.jobs().rend());
  std::stable_partition(jobs.begin(), jobs.end(),
                        [](const v1::Job& job) { return job.state() == v1::Job::RUNNING; });
  if (chosen.empty() && !jobs.empty()) chosen = jobs.front().id();

  Markup detail;
  if (!chosen.empty()) {
    const v1::Job job = scheduler.Get(chosen);
    chosen = job.id();
    detail = JobSection(job, DrawRates({job}));
  }
  return HtmlPage("Subfloor",
                  Banner(scheduler.load()) + Markup::Tag("main", {},
                                                         JobsSection(jobs, chosen) + detail +
                                                             WorkersSection(scheduler.Workers())),
                  "live.js");
}

}  // namespace subfloor
