#include "server/scheduler/failure_index.h"

#include <algorithm>

#include "common/wire/rpc/chunks.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

uint32_t TotalOf(const v1::FailureIndex& index) {
  return index.groups().empty()
             ? 0
             : index.groups().rbegin()->first() + index.groups().rbegin()->count();
}

}  // namespace

v1::FailureList PageOfFailures(const v1::FailureIndex& index,
                               const std::function<v1::FailureGroup(int)>& group_at, uint32_t first,
                               uint32_t count) {
  v1::FailureList list;
  list.set_total(TotalOf(index));
  const auto is_full = [&] { return static_cast<uint32_t>(list.failures_size()) == count; };
  size_t bytes = 0;
  for (int place = 0; place < index.groups_size() && !is_full(); ++place) {
    const v1::FailureIndex::Entry& entry = index.groups(place);
    if (entry.first() + entry.count() <= first) continue;
    v1::FailureGroup group = group_at(place);
    for (uint32_t i = first - std::min(first, entry.first()); i < entry.count() && !is_full();
         ++i) {
      v1::Failure& failure = *list.add_failures();
      failure.set_number(entry.first() + i);
      *failure.mutable_experiment() = group.experiment();
      failure.mutable_failed()->Swap(group.mutable_failures(static_cast<int>(i)));
      if (count > 1) failure.mutable_failed()->clear_input();
      bytes += failure.ByteSizeLong();
      if (bytes > kMaxContentBytes && list.failures_size() > 1) {
        list.mutable_failures()->RemoveLast();
        return list;
      }
    }
  }
  return list;
}

void FailureNumbering::Clear() {
  index_.Clear();
  sources_.clear();
}

uint32_t FailureNumbering::Add(const PointRun& point) {
  const auto known = std::ranges::find(sources_, &point, &Source::point);
  if (known != sources_.end())
    return index_.groups(static_cast<int>(known - sources_.begin())).first();
  return Append({point.experiment(), &point, {}}, point.state().tally.examples.size());
}

uint32_t FailureNumbering::Add(const v1::Experiment& experiment,
                               std::span<const v1::FailedFrame> failures) {
  return Append({experiment, nullptr, failures}, failures.size());
}

uint32_t FailureNumbering::Append(Source source, size_t count) {
  const uint32_t first = TotalOf(index_);
  if (count == 0) return first;
  v1::FailureIndex::Entry& entry = *index_.add_groups();
  entry.set_first(first);
  entry.set_count(count);
  sources_.push_back(std::move(source));
  return first;
}

v1::FailureList FailureNumbering::Page(uint32_t first, uint32_t count) const {
  return PageOfFailures(
      index_, [this](int place) { return GroupAt(place); }, first, count);
}

void FailureNumbering::Save(Store& store, v1::JobRecord& record) {
  std::vector<std::string> fingerprints;
  FailureGroups changed;
  saved_.resize(std::max(saved_.size(), sources_.size()));
  for (int place = 0; place < index_.groups_size(); ++place) {
    if (fingerprints.emplace_back(Fingerprint(place)) != saved_[place])
      changed.emplace(place, GroupAt(place));
  }
  *record.mutable_failures() = index_;
  store.PutJob(record, changed);
  saved_ = std::move(fingerprints);
}

v1::FailureGroup FailureNumbering::GroupAt(int place) const {
  const auto& [experiment, point, listed] = sources_[place];
  v1::FailureGroup group;
  *group.mutable_experiment() = experiment;
  for (uint32_t i = 0; i < index_.groups(place).count(); ++i) {
    *group.add_failures() =
        point != nullptr ? FailureMessage(point->state().tally.examples[i]) : listed[i];
  }
  return group;
}

// The examples of a simulation only grow, and a listed failure is told by its input.
std::string FailureNumbering::Fingerprint(int place) const {
  const Source& source = sources_[place];
  std::string text =
      PointRun::KeyOf(source.experiment) + std::to_string(index_.groups(place).count());
  for (const v1::FailedFrame& failed : source.listed)
    text += " " + std::to_string(std::hash<std::string>()(failed.input()));
  return text;
}

}  // namespace subfloor
