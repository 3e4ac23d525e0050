#pragma once

#include <map>
#include <optional>
#include <string>

#include "server/jobs/job_context.h"
#include "server/store/store.h"

namespace subfloor {

// One simulation in progress. Its frames are cut into blocks by a fixed rule, and its result is
// the shortest run of blocks from frame 0 that meets the stop rule. How blocks are grouped into
// tasks, and in what order they come back, changes nothing. Not thread-safe.
class PointRun {
 public:
  // Starts from the blocks that are already stored.
  PointRun(Store& store, const v1::Experiment& experiment, const v1::StopRule& stop,
           const Code& code, std::optional<uint64_t> cutoff);

  static std::string KeyOf(const v1::Experiment& experiment);

  const PointState& state() const { return state_; }
  void set_first_failure(uint32_t number) { state_.first_failure = number; }
  const v1::Experiment& experiment() const { return experiment_; }

  // Ends the point where it stands, because its time is up.
  void EndByTime() { state_.ending = v1::Point::TIME; }
  // Updates the forecast, given the time that is left under a time limit.
  void Forecast(std::optional<double> time_left);

  // The next blocks for one of `threads` worker threads, if more are likely to be needed.
  std::optional<v1::SimulateTask> NextTask(int threads, double now);
  // A forecast of the tasks that are still to be handed out.
  size_t TasksWaiting(int threads) const;
  // Both take a task from NextTask, once.
  void Accept(const v1::SimulateTask& task, v1::SimulateBlocks blocks, double thread_seconds,
              double now);
  void HandBack(const v1::SimulateTask& task);

 private:
  uint64_t BlockEnd(uint64_t first) const;
  double ExpectedFrames() const;
  double TaskSeconds(int threads) const;
  void FoldStoredBlocks();

  Store& store_;
  v1::Experiment experiment_;
  std::string key_;
  uint64_t wanted_errors_;
  uint64_t frame_limit_;
  v1::Point::Ending at_frame_limit_;
  uint64_t largest_block_;
  double longest_task_;
  PointState state_;

  uint64_t unissued_ = 0;                             // No task has gone past this frame.
  std::map<uint64_t, v1::SimulateTask> handed_back_;  // By first frame.
  int in_flight_ = 0;
  double thread_speed_ = 0;   // Frames a second.
  double charged_until_ = 0;  // Wall-clock time up to here has been shared among blocks.
};

}  // namespace subfloor
