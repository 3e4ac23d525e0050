#include "server/jobs/estimate/side_by_side.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "common/wire/tuning.h"
#include "server/jobs/channel_points.h"
#include "server/jobs/estimate/fed_back.h"
#include "server/jobs/measurement.h"

namespace subfloor {

SideBySide::SideBySide(JobSteps& steps, std::string key, std::string heading,
                       const v1::DecoderSpec& decoder, uint32_t first_stream,
                       std::vector<Subject> subjects)
    : steps_(steps),
      key_(std::move(key)),
      heading_(std::move(heading)),
      decoder_(decoder),
      next_stream_(first_stream),
      subjects_(std::move(subjects)) {}

std::optional<v1::Experiment> SideBySide::Fresh(const v1::ChannelSpec& channel, int place,
                                                const Subject& subject) {
  const auto point = ResolvePoint(steps_.context(), channel, place, subject.code);
  if (!point) return std::nullopt;
  const v1::Experiment experiment =
      MakeExperiment(subject.code, *point, decoder_, steps_.spec().seed(), next_stream_++);
  return subject.decoder ? WithDecoder(experiment, *subject.decoder) : experiment;
}

bool SideBySide::List(const v1::ChannelSpec& channel) {
  steps_.set_heading(heading_);
  std::vector<v1::Experiment> impulses;
  for (const Subject& subject : subjects_) {
    std::optional<v1::Experiment> experiment = Fresh(channel, 0, subject);
    if (!experiment) return false;
    impulses.push_back(std::move(*experiment));
  }
  bool done = false;
  const auto list = [&] {
    // One search may withdraw the tasks of the others, which then ask again.
    for (int pass = 0; pass < 2 && !done; ++pass) {
      done = true;
      for (const Subject& subject : subjects_)
        done = subject.held_out->Search(subject.code) && done;
    }
    if (!done) return false;
    steps_.set_heading(heading_);
    for (size_t i = 0; i < subjects_.size(); ++i)
      done =
          subjects_[i].held_out->List(absl::StrFormat("%s/words/%d", key_, i), impulses[i]) && done;
    return done;
  };
  return steps_.GivesUp(key_ + "/list", list) || done;
}

void SideBySide::Begin(GroupPlan plan) {
  steps_.set_heading(heading_);
  channel_ = &plan.channel;
  plan.lists = [subjects = subjects_](const std::string& sharing) {
    const auto subject = std::ranges::find(subjects, sharing,
                                           [](const Subject& of) { return of.code + of.variant; });
    return subject->held_out->ListsOf(subject->code);
  };
  group_.emplace(steps_, key_, std::move(plan));
}

std::optional<int> SideBySide::Add(int place, double precision, bool of_curve) {
  const int first = group_->size();
  for (const Subject& subject : subjects_) {
    if (!Add(subject, place, precision, of_curve)) return std::nullopt;
  }
  return first;
}

std::optional<int> SideBySide::Add(const Subject& subject, int place, double precision,
                                   bool of_curve) {
  const std::optional<v1::Experiment> plain = Fresh(*channel_, place, subject);
  if (!plain) return std::nullopt;
  experiments_.push_back(Fresh(*channel_, place, subject).value());
  return group_->Add({*plain, experiments_.back(), precision, of_curve, subject.variant});
}

v1::Coverage SideBySide::CoverageOf(const Subject& subject) const {
  const WordLists* lists = subject.held_out->ListsOf(subject.code);
  v1::Coverage coverage = lists != nullptr ? lists->coverage : v1::Coverage();
  coverage.set_fed_back_words(group_->FedBackOf(subject.code + subject.variant).Words());
  return coverage;
}

std::optional<double> WorkOfPart(const JobSteps& steps, double part) {
  if (steps.work()) return part * *steps.work();
  return steps.limit() ? std::nullopt : std::optional(2 * part * steps.planned_seconds());
}

}  // namespace subfloor
