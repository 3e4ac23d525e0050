#pragma once

#include <optional>
#include <string>

#include "server/jobs/estimate/point_group.h"
#include "server/jobs/sets/set_search.h"

namespace subfloor {

// Measures codes of one graph on nothing that they were chosen against, where a gain
// would be true by construction: a wider search, new impulses and new noise.
class HeldOut {
 public:
  struct Plan {
    const v1::ChannelSpec& channel;
    const v1::DecoderSpec& decoder;
    // The sets that labels were chosen against, if any were, and whether they include oscillating
    // ones.
    const v1::SetSource* trained_on = nullptr;
    bool trained_on_oscillating = false;
    // The search of a code that was not trained. That of one that was goes at least as far.
    SearchPlan search;
    double search_start = 0;  // When the search is meant to begin, as a fraction of the job's time.
    double least_search = 0;  // The part of the time that it gets, however late it starts.
    ListPlan listing;
    v1::EstimateSpec::Method method = v1::EstimateSpec::AUTO;
    double precision = 0.2;
    std::optional<uint64_t> trials;
    bool feed_back = true;
    // Its figure is no result. Even without a limit, it then keeps to its part of the job.
    bool only_guides = false;
    v1::StopRule check;     // Of the plain simulation beside each estimate.
    double check_time = 0;  // Its time after a deadline, as a fraction of the job's.
    // No step that chose labels drew noise from this stream or a later one.
    uint32_t first_stream = 0;
    std::string graph;  // Starts the keys of its searches, and tells them from those of the job's
                        // other graphs.
  };

  struct Measurement {
    v1::Point point;
    v1::Coverage coverage;
  };

  HeldOut(JobSteps& steps, Plan plan) : steps_(steps), plan_(std::move(plan)) {}

  // Each call has noise of its own. Returns nothing while it waits. `part` is the fraction of the
  // job that it is meant to take, which sizes its work. Without it, the job has nothing else to do.
  std::optional<Measurement> Measure(const std::string& key, const std::string& heading,
                                     const std::string& code, double deadline,
                                     std::optional<double> part = {});

  // A quicker measurement at another place of the same channel, with the list of sets that Measure
  // made for the code. `plan` has the channel, the work and the time, and may force a method.
  std::optional<v1::Point> MeasureElsewhere(const std::string& key, const std::string& heading,
                                            const std::string& code, int index, double precision,
                                            GroupPlan plan);

  // After a measurement: whether its search went beyond the sets that the labels were trained on.
  bool widened() const;

 private:
  const v1::SetSource* Search(const std::string& code);
  v1::Experiment Fresh(const std::string& code, const v1::ChannelPoint& channel);

  JobSteps& steps_;
  Plan plan_;
  const v1::SetSource* narrow_ = nullptr;
  const v1::SetSource* searched_ = nullptr;
  std::map<std::string, const WordLists*> lists_;  // By code.
  uint32_t streams_ = 0;
};

// The work of a step that is meant to take this part of the job. Nothing under a time limit alone.
std::optional<double> WorkOfPart(const JobSteps& steps, double part);

}  // namespace subfloor
