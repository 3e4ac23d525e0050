#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/jobs/estimate/held_out.h"
#include "server/jobs/estimate/point_group.h"

namespace subfloor {

// A code, and what makes its list.
struct Subject {
  std::string code;
  HeldOut* held_out = nullptr;
  // In place of the measurement's decoder and of the channel's LLR settings.
  std::optional<v1::DecoderFile> decoder;
  std::string variant;  // As in PointPlan.
};

// Measures some codes of the same sizes in one PointGroup, each point on noise of its own.
class SideBySide {
 public:
  // No other step of the job draws noise from the hundred streams that begin at `first_stream`.
  SideBySide(JobSteps& steps, std::string key, std::string heading, const v1::DecoderSpec& decoder,
             uint32_t first_stream, std::vector<Subject> subjects);

  const std::vector<Subject>& subjects() const { return subjects_; }

  // Makes the lists, at the channel's first place. Returns false while it waits. If the job is well
  // past its limit they are given up, and a point is then the plain simulation that it starts with.
  bool List(const v1::ChannelSpec& channel);

  // Comes before all that follows. It sets the plan's lists.
  void Begin(GroupPlan plan);
  PointGroup& group() { return *group_; }

  // Adds a point of each code in turn, at one place of the channel. Returns the number of the
  // first, or nothing while the channel is prepared.
  std::optional<int> Add(int place, double precision, bool of_curve = false);
  // The same for one more, which has the list of a subject.
  std::optional<int> Add(const Subject& subject, int place, double precision, bool of_curve);
  const v1::Experiment& ExperimentAt(int number) const { return experiments_[number]; }

  v1::Coverage CoverageOf(const Subject& subject) const;

 private:
  std::optional<v1::Experiment> Fresh(const v1::ChannelSpec& channel, int place,
                                      const Subject& subject);

  JobSteps& steps_;
  std::string key_;
  std::string heading_;
  const v1::DecoderSpec& decoder_;
  uint32_t next_stream_;
  std::vector<Subject> subjects_;
  const v1::ChannelSpec* channel_ = nullptr;
  std::optional<PointGroup> group_;
  std::vector<v1::Experiment> experiments_;
};

// The work of a step that is meant to take this part of the job. Nothing under a time limit alone.
std::optional<double> WorkOfPart(const JobSteps& steps, double part);

}  // namespace subfloor
