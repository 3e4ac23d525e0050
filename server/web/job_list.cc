#include "server/web/job_list.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>
#include <algorithm>

#include "common/report/files/job_page.h"
#include "common/report/kinds/summary.h"
#include "common/report/text/listings.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr int kJobsInPage = 25;

bool HasWords(const v1::Job& job, const std::string& search) {
  if (search.empty()) return true;
  const std::string text = Lowercase(
      absl::StrJoin({job.id(), job.spec().name(), KindOf(job), SubjectOf(job), StateName(job),
                     std::string(job.state() == v1::Job::RUNNING ? "running" : "")},
                    " "));
  return std::ranges::all_of(Split(search, " "), [&](std::string_view word) {
    return text.find(Lowercase(word)) != std::string::npos;
  });
}

Markup JobRow(const v1::Job& job) {
  const auto cell = [](const Markup& inside, const char* style) {
    return Markup::Tag("td", {{"class", style}}, inside);
  };
  return Markup::Tag("tr", {{"id", "row-" + job.id()}},
                     cell(Markup::Tag("a", {{"href", "?job=" + job.id()}}, job.id()), "id") +
                         cell(StateBadge(job), "status") + cell(job.spec().name(), "text name") +
                         cell(KindOf(job), "kind") + cell(SubjectOf(job), "text") +
                         cell(job.state() == v1::Job::RUNNING ? DescribeProgress(job.progress())
                                                              : "submitted " + FormatSubmitted(job),
                              "text quiet"));
}

Markup SearchForm(const std::string& search) {
  return Markup::Tag("form", {{"role", "search"}},
                     Markup::Input({{"type", "search"},
                                    {"name", "search"},
                                    {"value", search},
                                    {"aria-label", "Search the jobs"},
                                    {"placeholder", "Name, code, kind, state or id"}}) +
                         Markup::Tag("button", {}, "Search"));
}

std::string PageAddress(const std::string& search, int page) {
  std::string address = absl::StrFormat("?page=%d%s", page, search.empty() ? "" : "&search=");
  for (const unsigned char byte : search) {
    absl::StrAppendFormat(&address, "%s",
                          absl::ascii_isalnum(byte) ? std::string(1, static_cast<char>(byte))
                                                    : absl::StrFormat("%%%02X", byte));
  }
  return address;
}

Markup PageLinks(const std::string& search, int page, int pages, int jobs) {
  const auto link = [&](const char* id, int to, const char* text) {
    return to == page || to < 1 || to > pages
               ? Markup()
               : Markup::Tag("a", {{"id", id}, {"href", PageAddress(search, to)}}, text);
  };
  return Markup::Tag(
      "nav", {{"aria-label", "Pages"}},
      Markup::Tag("span", {},
                  absl::StrFormat("Jobs %d to %d of %d", (page - 1) * kJobsInPage + 1,
                                  std::min(jobs, page * kJobsInPage), jobs)) +
          link("first", 1, "First") + link("previous", page - 1, "Previous") +
          link("next", page + 1, "Next") + link("last", pages, "Last"));
}

Markup JobTable(const std::vector<const v1::Job*>& jobs, const std::string& search, int page) {
  const auto count = static_cast<int>(jobs.size());
  const int pages = (count + kJobsInPage - 1) / kJobsInPage;
  page = std::clamp(page, 1, pages);
  Markup rows;
  for (const char* heading : {"job", "state", "name", "kind", "code", "progress"})
    rows += Markup::Tag("th", {}, heading);
  rows = Markup::Tag("tr", {{"class", "headings"}}, rows);
  for (int i = (page - 1) * kJobsInPage; i < std::min(count, page * kJobsInPage); ++i)
    rows += JobRow(*jobs[i]);
  return PageLinks(search, page, pages, count) + Markup::Tag("table", {{"class", "jobs"}}, rows);
}

}  // namespace

Markup JobListSection(const v1::JobList& list, const std::string& search, int page) {
  std::vector<const v1::Job*> jobs;
  for (const v1::Job& job : list.jobs()) {
    if (HasWords(job, search)) jobs.push_back(&job);
  }
  std::ranges::reverse(jobs);
  std::stable_partition(jobs.begin(), jobs.end(),
                        [](const v1::Job* job) { return job->state() == v1::Job::RUNNING; });
  const char* none = list.jobs().empty()
                         ? "None yet. Add --server to any job's command to run it here."
                         : "No job has all of those words.";
  return Markup::Tag("section", {{"id", "jobs"}},
                     Markup::Tag("h2", {}, "Jobs") + SearchForm(search) +
                         (jobs.empty() ? Paragraph(none) : JobTable(jobs, search, page)));
}

}  // namespace subfloor
