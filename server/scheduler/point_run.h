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
  // Counts the blocks that are stored and follow on, whichever job stored them.
  void FoldStoredBlocks();
  // Updates the forecast, given the time that is left under a time limit.
  void Forecast(std::optional<double> time_left);

  // The next blocks for a thread of `worker`, if more are likely to be needed. None of them is
  // stored or out already. `threads` is the number of threads of all workers.
  std::optional<v1::SimulateTask> NextTask(const std::string& worker, int threads, double now);
  // Whether a task that is out can still add to the result.
  bool Wants(const v1::SimulateTask& task) const;
  // A time limit drops the frames that wait behind a slow task. So once the first missing task has
  // been out for longer than this, a worker that would have done it by now does it too.
  double Patience(int threads) const;
  bool ShouldTakeOver(const v1::SimulateTask& task, const std::string& worker, double age) const;
  // A forecast of the tasks that are still to be handed out.
  size_t TasksWaiting(int threads) const;
  // Both take a task from NextTask, once.
  void Accept(const v1::SimulateTask& task, v1::SimulateBlocks blocks, const std::string& worker,
              double thread_seconds, double now);
  void HandBack(const v1::SimulateTask& task);

 private:
  uint64_t BlockEnd(uint64_t first) const;
  double ExpectedFrames() const;
  double TaskSeconds(int threads) const;
  bool IsStored(uint64_t first) const;
  uint64_t SkipStored(FrameRange range) const;
  v1::SimulateTask CutTask(FrameRange range, double frames) const;

  Store& store_;
  v1::Experiment experiment_;
  std::string key_;
  uint64_t wanted_errors_;
  uint64_t frame_limit_;
  v1::Point::Ending at_frame_limit_;
  uint64_t largest_block_;
  std::optional<double> time_limit_;
  PointState state_;

  // Each frame below `unissued_` is stored, out in a task, or in one of the ranges handed back.
  uint64_t unissued_ = 0;
  std::map<uint64_t, uint64_t> handed_back_;  // The end of each range, by its first frame.
  int in_flight_ = 0;
  std::map<std::string, double> speeds_;  // Frames a second of one thread, by worker.
  double latest_speed_ = 0;
  double charged_until_ = 0;  // Wall-clock time up to here has been divided among blocks.
};

}  // namespace subfloor
