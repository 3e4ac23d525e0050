#include "server/scheduler/job_order.h"

#include <algorithm>

#include "common/input_error.h"
#include "common/text/words.h"
#include "common/wire/rpc/chunks.h"

namespace subfloor {
namespace {

// Half of the 4 MiB that a gRPC client takes by default.
constexpr size_t kJobPageBytes = 2 << 20;
// A place is 12 digits of seconds, 9 of nanoseconds, and the job's id.
constexpr size_t kPlaceDigits = 21;

// With the tag and the length that it has in a list.
size_t ListedBytes(const v1::Job& job) { return job.ByteSizeLong() + 5; }

// Leaves the kind of job, and what KindOf and SubjectOf read.
void AbridgeSpec(v1::JobSpec& spec) {
  const v1::JobSpec whole = std::move(spec);
  spec.Clear();
  // A name is shown in a column of a table.
  constexpr size_t kNameBytes = 200;
  spec.set_name(Printable(whole.name().substr(0, kNameBytes)));
  if (whole.has_code()) {
    spec.mutable_code()->set_hash(whole.code().hash());
    spec.mutable_code()->set_name(Printable(whole.code().name().substr(0, kNameBytes)));
  }
  if (const auto* kind = v1::JobSpec::descriptor()->FindFieldByNumber(whole.kind_case()))
    v1::JobSpec::GetReflection()->MutableMessage(&spec, kind);
  if (whole.has_design()) spec.mutable_design()->set_kind(whole.design().kind());
  if (whole.has_design_code()) {
    spec.mutable_design_code()->set_n(whole.design_code().n());
    spec.mutable_design_code()->set_rate(whole.design_code().rate());
  }
  for (int i = 0; i < whole.compare().candidates_size(); ++i)
    spec.mutable_compare()->add_candidates();
}

// Abridges the largest specs until the list fits in a message. Returns its size.
size_t AbridgeToFit(v1::JobList& list, size_t bytes) {
  std::vector<std::pair<size_t, v1::Job*>> by_size;
  for (v1::Job& job : *list.mutable_jobs()) by_size.emplace_back(ListedBytes(job), &job);
  std::stable_sort(by_size.begin(), by_size.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  for (const auto& [size, job] : by_size) {
    if (bytes <= kMaxContentBytes) break;
    AbridgeSpec(*job->mutable_spec());
    bytes -= size - ListedBytes(*job);
    list.set_abridged(true);
  }
  return bytes;
}

}  // namespace

JobOrder::JobOrder(const Store& store) {
  for (const v1::JobRecord& record : store.FindJobs("")) Add(record.job());
}

std::string JobOrder::PlaceOf(const v1::Job& job) {
  return absl::StrFormat("%012d%09d%s", job.created().seconds(), job.created().nanos(), job.id());
}

v1::JobList JobOrder::List(const v1::ListJobsRequest& request,
                           const std::function<v1::Job(const std::string&)>& find) const {
  const std::string& token = request.page_token();
  if (!token.empty() &&
      (token.size() <= kPlaceDigits || token.find_first_not_of("0123456789") < kPlaceDigits))
    Refuse("page_token: %s is not the next_page_token of a page", Quote(token));
  const bool paged = request.page_size() > 0;
  v1::JobList list;
  size_t bytes = 0;
  bool more = false;
  for (auto place = places_.upper_bound(token); place != places_.end(); ++place) {
    v1::Job job = find(place->substr(kPlaceDigits));
    job.clear_result();
    more = paged && !list.jobs().empty() &&
           (std::cmp_equal(list.jobs_size(), request.page_size()) ||
            bytes + ListedBytes(job) > kJobPageBytes);
    if (more) break;
    bytes += ListedBytes(job);
    *list.add_jobs() = std::move(job);
  }
  if (bytes > kMaxContentBytes) bytes = AbridgeToFit(list, bytes);
  for (; bytes > kMaxContentBytes; list.mutable_jobs()->RemoveLast()) {
    bytes -= ListedBytes(*list.jobs().rbegin());
    more = true;
  }
  if (more) list.set_next_page_token(PlaceOf(*list.jobs().rbegin()));
  return list;
}

}  // namespace subfloor
