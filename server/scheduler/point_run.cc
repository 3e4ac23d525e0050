#include "server/scheduler/point_run.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/duration.h"
#include "common/wire/messages/stable_bytes.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

// The block rule is part of the storage format. A block is at most 1/32 of the frames before it,
// so a point overshoots its errors by little, and at most about a second of work.
constexpr uint64_t kSmallestBlock = 64;
constexpr uint64_t kBlockFraction = 32;
constexpr uint64_t kMessagesInLargestBlock = uint64_t{1} << 30;

// Keeps a result, with the examples of all its blocks, well below the limit on a message.
constexpr int kMaxBlocksInTask = 512;
// A result costs the coordinator about 1 ms, so this rate takes a fifth of a core.
constexpr double kResultsInSecond = 200;
// A task of a second hides the round trip and the setting up of a decoder.
constexpr double kShortestTaskSeconds = 1;
// The most work that a thread loses when its worker dies.
constexpr double kLongestTaskSeconds = 60;
// The tasks that are out when the time is up go uncounted, so each gets a twentieth of that time.
constexpr double kTasksInTimeLimit = 20;
// A task that has taken this many times as long as was planned is late.
constexpr double kLateFactor = 1.5;
// A few early frames say little about the rate of errors, so a task is at most this many times the
// frames counted so far.
constexpr double kMostGrowth = 4;
constexpr uint64_t kNoLimit = uint64_t{1} << 63;

}  // namespace

PointRun::PointRun(Store& store, const v1::Experiment& experiment, const v1::StopRule& stop,
                   const Code& code, std::optional<uint64_t> cutoff)
    : store_(store),
      experiment_(experiment),
      key_(KeyOf(experiment)),
      wanted_errors_(stop.has_errors() ? stop.errors() : kNoLimit),
      frame_limit_(
          cutoff.value_or(stop.has_frames() ? std::min(stop.frames(), kNoLimit) : kNoLimit)),
      at_frame_limit_(cutoff ? v1::Point::TIME : v1::Point::FRAMES),
      largest_block_(std::max(
          kSmallestBlock,
          std::bit_floor(kMessagesInLargestBlock /
                         (static_cast<uint64_t>(code.edges() + code.n()) * (code.q() - 1))))),
      time_limit_(stop.has_time() ? std::optional(SecondsOf(stop.time())) : std::nullopt) {
  FoldStoredBlocks();
}

std::string PointRun::KeyOf(const v1::Experiment& experiment) {
  return HashOf(StableBytes(experiment));
}

uint64_t PointRun::BlockEnd(uint64_t first) const {
  const uint64_t size =
      std::clamp(std::bit_floor(first / kBlockFraction), kSmallestBlock, largest_block_);
  return std::min(first + size, frame_limit_);
}

// A slight underestimate, so that workers do not run far past the end.
double PointRun::ExpectedFrames() const {
  const auto limit = static_cast<double>(frame_limit_);
  if (wanted_errors_ == kNoLimit) return limit;
  const auto frames = static_cast<double>(std::max(state_.tally.frames, kSmallestBlock));
  return std::min(limit, frames * static_cast<double>(wanted_errors_ + 1) /
                             static_cast<double>(state_.tally.frame_errors + 1));
}

void PointRun::Forecast(std::optional<double> time_left) {
  state_.seconds_left = time_left;
  const bool errors_in_sight = wanted_errors_ != kNoLimit && state_.tally.frame_errors > 0;
  if (state_.seconds <= 0 || (!errors_in_sight && frame_limit_ == kNoLimit)) return;
  const auto frames = static_cast<double>(state_.tally.frames);
  const double end = errors_in_sight ? ExpectedFrames() : static_cast<double>(frame_limit_);
  const double by_speed = (end - frames) * state_.seconds / frames;
  state_.seconds_left = std::min(by_speed, time_left.value_or(by_speed));
}

// Tasks grow with the cluster, so that results arrive at a steady rate.
double PointRun::TaskSeconds(int threads) const {
  return std::min(
      time_limit_.value_or(HUGE_VAL) / kTasksInTimeLimit,
      std::clamp(threads / kResultsInSecond, kShortestTaskSeconds, kLongestTaskSeconds));
}

size_t PointRun::TasksWaiting(int threads) const {
  // A point with only a time limit has no end to forecast.
  constexpr double kMost = 10'000;
  if (state_.done()) return 0;
  const double room =
      ExpectedFrames() - static_cast<double>(std::max(unissued_, state_.tally.frames));
  const double tasks = latest_speed_ > 0 ? room / (latest_speed_ * TaskSeconds(threads)) : 1;
  return handed_back_.size() + static_cast<size_t>(std::clamp(std::ceil(tasks), 0.0, kMost));
}

std::optional<v1::SimulateTask> PointRun::NextTask(const std::string& worker, int threads,
                                                   double now) {
  FoldStoredBlocks();
  if (state_.done()) return std::nullopt;
  if (in_flight_ == 0) charged_until_ = now;
  // A worker's first task is one block, which shows its speed.
  const auto speed = speeds_.find(worker);
  const double by_speed = speed == speeds_.end() ? 0 : speed->second * TaskSeconds(threads);

  while (!handed_back_.empty()) {
    const auto [first, end] = *handed_back_.begin();
    handed_back_.erase(first);
    const uint64_t missing = SkipStored({first, end});
    if (missing >= end) continue;
    v1::SimulateTask task = CutTask({missing, end}, by_speed);
    if (const uint64_t cut = *task.bounds().rbegin(); cut < end) handed_back_[cut] = end;
    ++in_flight_;
    return task;
  }

  unissued_ = SkipStored({unissued_, frame_limit_});
  const double room = ExpectedFrames() - static_cast<double>(unissued_);
  if (unissued_ == frame_limit_ || (room <= 0 && in_flight_ > 0)) return std::nullopt;
  v1::SimulateTask task = CutTask(
      {unissued_, frame_limit_},
      std::min({by_speed, room / threads, kMostGrowth * static_cast<double>(state_.tally.frames)}));
  unissued_ = *task.bounds().rbegin();
  ++in_flight_;
  return task;
}

bool PointRun::Wants(const v1::SimulateTask& task) const {
  return !state_.done() && *task.bounds().rbegin() > state_.tally.frames;
}

double PointRun::Patience(int threads) const {
  return time_limit_ ? kLateFactor * TaskSeconds(threads) : HUGE_VAL;
}

bool PointRun::ShouldTakeOver(const v1::SimulateTask& task, const std::string& worker,
                              double age) const {
  if (task.bounds(0) > state_.tally.frames) return false;
  const auto speed = speeds_.find(worker);
  const auto frames = static_cast<double>(*task.bounds().rbegin() - task.bounds(0));
  return speed != speeds_.end() && age > kLateFactor * frames / speed->second;
}

void PointRun::Accept(const v1::SimulateTask& task, v1::SimulateBlocks blocks,
                      const std::string& worker, double thread_seconds, double now) {
  --in_flight_;

  const auto frames = static_cast<double>(*task.bounds().rbegin() - task.bounds(0));
  if (thread_seconds > 0) speeds_[worker] = latest_speed_ = frames / thread_seconds;
  const double wall_seconds = now - std::exchange(charged_until_, now);
  // Another job may have got into this task's frames meanwhile. The rest of them still count.
  int counted = 0;
  while (counted < blocks.blocks_size() && task.bounds(counted) < state_.tally.frames) ++counted;
  blocks.mutable_blocks()->DeleteSubrange(0, counted);
  if (blocks.blocks().empty()) return;
  // What has no room after the earlier blocks has none in any result that holds this block.
  ExampleQuota quota = state_.tally.quota;
  for (v1::Block& block : *blocks.mutable_blocks()) {
    block.set_seconds(wall_seconds * static_cast<double>(block.frames()) / frames);
    google::protobuf::RepeatedPtrField<v1::FailedFrame> kept;
    for (v1::FailedFrame& example : *block.mutable_examples()) {
      if (quota.Take(ClassOf(example.set_class()))) kept.Add(std::move(example));
    }
    block.mutable_examples()->Swap(&kept);
  }
  store_.PutBlocks(key_, task.bounds(counted), blocks);
  FoldStoredBlocks();
}

void PointRun::HandBack(const v1::SimulateTask& task) {
  --in_flight_;
  handed_back_[task.bounds(0)] = *task.bounds().rbegin();
}

bool PointRun::IsStored(uint64_t first) const {
  return store_.HasBlock(key_, {first, BlockEnd(first)});
}

// The first frame of the range that is neither counted nor stored. Past its end if there is none.
uint64_t PointRun::SkipStored(FrameRange range) const {
  uint64_t first = std::max(range.first, state_.tally.frames);
  while (first < range.end && IsStored(first)) first = BlockEnd(first);
  return first;
}

// The first block of the range, and those after it up to `frames` frames or a stored block.
v1::SimulateTask PointRun::CutTask(FrameRange range, double frames) const {
  v1::SimulateTask task;
  *task.mutable_experiment() = experiment_;
  uint64_t end = range.first;
  task.add_bounds(end);
  do {
    end = BlockEnd(end);
    task.add_bounds(end);
  } while (end < range.end && task.bounds_size() <= kMaxBlocksInTask &&
           static_cast<double>(BlockEnd(end) - range.first) <= frames && !IsStored(end));
  return task;
}

void PointRun::FoldStoredBlocks() {
  Tally& tally = state_.tally;
  while (!state_.done()) {
    const std::optional<v1::Block> block =
        store_.GetBlock(key_, {tally.frames, BlockEnd(tally.frames)});
    if (!block) return;
    tally.Append(TallyOf(*block));
    state_.seconds += block->seconds();
    if (tally.frames == frame_limit_) state_.ending = at_frame_limit_;
    if (tally.frame_errors >= wanted_errors_) state_.ending = v1::Point::ERRORS;
  }
}

}  // namespace subfloor
