#include "server/scheduler/point_run.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/wire/content_hash.h"
#include "common/wire/duration.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

// The block rule is part of the storage format. A block is at most 1/32 of the frames before it,
// so a point overshoots its errors by little, and at most about a second of work.
constexpr uint64_t kSmallestBlock = 64;
constexpr uint64_t kBlockFraction = 32;
constexpr uint64_t kMessagesInLargestBlock = uint64_t{1} << 30;

constexpr int kMaxBlocksInTask = 512;
constexpr double kResultsInSecond = 200;
constexpr double kLongestTaskSeconds = 60;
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
      longest_task_(stop.has_time() ? SecondsOf(stop.time()) / 20 : HUGE_VAL) {
  FoldStoredBlocks();
}

std::string PointRun::KeyOf(const v1::Experiment& experiment) {
  return HashOf(experiment.SerializeAsString());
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
  return std::min(longest_task_, std::clamp(threads / kResultsInSecond, 1.0, kLongestTaskSeconds));
}

size_t PointRun::TasksWaiting(int threads) const {
  constexpr double kMost = 10'000;
  if (state_.done()) return 0;
  const double room =
      ExpectedFrames() - static_cast<double>(std::max(unissued_, state_.tally.frames));
  const double tasks = thread_speed_ > 0 ? room / (thread_speed_ * TaskSeconds(threads)) : 1;
  return handed_back_.size() + static_cast<size_t>(std::clamp(std::ceil(tasks), 0.0, kMost));
}

std::optional<v1::SimulateTask> PointRun::NextTask(int threads, double now) {
  if (in_flight_ == 0) {
    // Another job may have stored blocks of the same point, and nothing is on its way.
    FoldStoredBlocks();
    handed_back_.clear();
    unissued_ = state_.tally.frames;
    charged_until_ = now;
  }
  if (state_.done()) return std::nullopt;
  if (!handed_back_.empty()) {
    ++in_flight_;
    return std::move(handed_back_.extract(handed_back_.begin()).mapped());
  }
  unissued_ = std::max(unissued_, state_.tally.frames);
  const double room = ExpectedFrames() - static_cast<double>(unissued_);
  if (unissued_ == frame_limit_ || (room <= 0 && in_flight_ > 0)) return std::nullopt;
  const double wanted = std::min({thread_speed_ * TaskSeconds(threads), room / threads,
                                  4.0 * static_cast<double>(state_.tally.frames)});
  v1::SimulateTask task;
  *task.mutable_experiment() = experiment_;
  task.add_bounds(unissued_);
  do {
    unissued_ = BlockEnd(unissued_);
    task.add_bounds(unissued_);
  } while (unissued_ < frame_limit_ && task.bounds_size() <= kMaxBlocksInTask &&
           static_cast<double>(BlockEnd(unissued_) - task.bounds(0)) <= wanted);
  ++in_flight_;
  return task;
}

void PointRun::Accept(const v1::SimulateTask& task, v1::SimulateBlocks blocks,
                      double thread_seconds, double now) {
  --in_flight_;

  const uint64_t first = task.bounds(0);
  const auto frames = static_cast<double>(*task.bounds().rbegin() - first);
  if (thread_seconds > 0) thread_speed_ = frames / thread_seconds;
  const double wall_seconds = now - std::exchange(charged_until_, now);
  if (first < state_.tally.frames) return;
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
  store_.PutBlocks(key_, first, blocks);
  FoldStoredBlocks();
}

void PointRun::HandBack(const v1::SimulateTask& task) {
  --in_flight_;
  handed_back_[task.bounds(0)] = task;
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
