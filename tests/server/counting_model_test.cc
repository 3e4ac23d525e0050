// A model of the scheduler's counting. Workers here decode nothing: a frame fails if its number is
// a multiple of kFailurePeriod, so the counts of any run of frames are known.

#include "tests/server/bench.h"

#include <absl/strings/str_format.h>

#include "common/seeded_random.h"

namespace subfloor {
namespace {

constexpr uint64_t kFailurePeriod = 9973;

uint64_t FailuresBelow(uint64_t frame) { return (frame + kFailurePeriod - 1) / kFailurePeriod; }

uint64_t FramesOf(const v1::Lease& lease) {
  const auto& bounds = lease.task().simulate().bounds();
  return *bounds.rbegin() - bounds[0];
}

v1::TaskReport PretendToDecode(const v1::Lease& lease, double seconds) {
  v1::TaskReport report;
  report.set_lease_id(lease.id());
  report.set_seconds(seconds);
  const auto& bounds = lease.task().simulate().bounds();
  for (int i = 1; i < bounds.size(); ++i) {
    v1::Block& block = *report.mutable_result()->mutable_simulate()->add_blocks();
    const uint64_t errors = FailuresBelow(bounds[i]) - FailuresBelow(bounds[i - 1]);
    block.set_frames(bounds[i] - bounds[i - 1]);
    block.set_frame_errors(errors);
    block.set_bit_errors(errors);
    block.set_bit_error_squares(errors);
    if (errors == 0) continue;
    v1::ProfileRow& row = *block.add_profile();
    row.set_kind(static_cast<v1::ProfileRow::Kind>(1));
    row.set_count(errors);
  }
  return report;
}

std::string PointJob(const std::string& stop) {
  return "{code: tanner155, simulate: {channel: {kind: bsc, rber: 0.01}, stop: {" + stop + "}}}";
}

v1::Point PointOf(Bench& bench, const std::string& id) {
  const v1::Job job = bench.scheduler->Get(id);
  return job.simulate().points().empty() ? v1::Point() : job.simulate().points(0);
}

bool IsStillWanted(Bench& bench, const v1::Lease& lease) {
  v1::LeaseIds held;
  held.add_ids(lease.id());
  return bench.scheduler->Heartbeat(held).ids().empty();
}

// The blocks of one point whose reports were accepted.
class AcceptedBlocks {
 public:
  void Add(const v1::Lease& lease) {
    const auto& bounds = lease.task().simulate().bounds();
    for (int i = 1; i < bounds.size(); ++i) ends_[bounds[i - 1]] = bounds[i];
  }
  bool HasAnyOf(const v1::Lease& lease) const {
    const auto& bounds = lease.task().simulate().bounds();
    return std::any_of(bounds.begin(), bounds.end() - 1,
                       [&](uint64_t first) { return ends_.contains(first); });
  }
  // The frames from 0 up to the first gap.
  uint64_t Unbroken() const {
    uint64_t frames = 0;
    while (ends_.contains(frames)) frames = ends_.at(frames);
    return frames;
  }

 private:
  std::map<uint64_t, uint64_t> ends_;
};

void RunCountingModel(uint64_t seed, int job_count) {
  SeededRandom random(seed);
  Bench bench;
  std::vector<std::string> jobs;
  jobs.reserve(job_count);
  // Their stop rules differ, and none is reached.
  for (int i = 0; i < job_count; ++i)
    jobs.push_back(bench.Submit(PointJob(absl::StrFormat("errors: %de12", i + 1))));
  AcceptedBlocks accepted;
  std::vector<std::pair<v1::Lease, int>> out;
  for (int step = 0; step < 400; ++step) {
    SCOPED_TRACE(absl::StrFormat("seed %d, step %d", seed, step));
    const int dice = random.Below(100);
    const std::string& job = jobs[random.Below(job_count)];
    if (dice == 0) {
      bench.Restart();
    } else if (dice == 1) {
      bench.Pass(Bench::kLease + 1);
    } else if (dice < 5) {
      bench.scheduler->SetState(job, v1::Job::PAUSED);
    } else if (dice < 15) {
      bench.scheduler->SetState(job, v1::Job::RUNNING);
    } else if (dice < 55 || out.empty()) {
      const int worker = random.Below(4);
      const v1::Lease lease = bench.Lease(std::to_string(worker));
      const bool repeats = std::ranges::any_of(out, [&](const auto& other) {
        return other.first.task().DebugString() == lease.task().DebugString();
      });
      if (lease.id() == 0) continue;
      // An overdue task goes out again as it is. Any other holds no frame that is stored.
      ASSERT_TRUE(repeats || !accepted.HasAnyOf(lease));
      out.emplace_back(lease, worker);
    } else {
      std::swap(out[random.Below(out.size())], out.back());
      const auto [lease, worker] = out.back();
      out.pop_back();
      const double speed = 300 * std::pow(6, worker);
      v1::TaskReport report = PretendToDecode(lease, static_cast<double>(FramesOf(lease)) / speed);
      if (dice < 62 || !IsStillWanted(bench, lease)) report.clear_outcome();
      if (report.has_result()) accepted.Add(lease);
      bench.scheduler->Report(report);
    }
    bench.now += 0.11;
    bench.scheduler->Tick();
    for (const std::string& id : jobs) {
      if (!bench.Running(id)) continue;
      const v1::Point point = PointOf(bench, id);
      ASSERT_EQ(point.frames(), accepted.Unbroken());
      ASSERT_EQ(point.frame_errors(), FailuresBelow(point.frames()));
    }
  }
  // Whatever gaps are left, one worker fills them.
  bench.Pass(Bench::kLease + 1);
  bench.scheduler->SetState(jobs[0], v1::Job::RUNNING);
  for (int task = 0; task < 20; ++task) {
    const uint64_t before = accepted.Unbroken();
    const v1::Lease lease = bench.Lease("last");
    accepted.Add(lease);
    bench.scheduler->Report(PretendToDecode(lease, 0.1));
    ASSERT_GT(accepted.Unbroken(), before) << "seed " << seed;
  }
}

TEST(CountingModel, OneJobCountsEveryAcceptedFrameAndDecodesNoneAgain) {
  for (uint64_t seed = 0; seed < 10; ++seed) ASSERT_NO_FATAL_FAILURE(RunCountingModel(seed, 1));
}

TEST(CountingModel, JobsOfOnePointCountEachOthersFrames) {
  for (uint64_t seed = 0; seed < 10; ++seed) ASSERT_NO_FATAL_FAILURE(RunCountingModel(seed, 3));
}

// Workers of mixed speeds on the test's clock. Returns the fraction of decoded frames that count.
double FractionCounted(const std::vector<double>& speeds, const std::vector<int>& pause_steps,
                       int seconds = 60) {
  constexpr double kStep = 0.05;
  Bench bench;
  const std::string id =
      bench.Submit(PointJob(absl::StrFormat("time: %ds, errors: 1e12", seconds)));
  std::vector<v1::Lease> leases(speeds.size());
  std::vector<double> started(speeds.size());
  double decoded = 0;
  for (int step = 0; bench.Running(id); ++step) {
    if (std::ranges::count(pause_steps, step) > 0) {
      bench.scheduler->SetState(id, v1::Job::PAUSED);
      bench.scheduler->SetState(id, v1::Job::RUNNING);
    }
    for (size_t w = 0; w < speeds.size(); ++w) {
      if (leases[w].id() != 0) {
        const double seconds = static_cast<double>(FramesOf(leases[w])) / speeds[w];
        v1::TaskReport report = PretendToDecode(leases[w], seconds);
        const bool wanted = IsStillWanted(bench, leases[w]);
        if (wanted && bench.now - started[w] < seconds) continue;
        if (wanted) decoded += static_cast<double>(FramesOf(leases[w]));
        if (!wanted) report.clear_outcome();
        bench.scheduler->Report(report);
      }
      leases[w] = bench.Lease(std::to_string(w));
      started[w] = bench.now;
    }
    bench.now += kStep;
    bench.scheduler->Tick();
  }
  return static_cast<double>(PointOf(bench, id).frames()) / decoded;
}

// After a resume the job knows no speeds, and the first blocks are large.
TEST(CountingModel, AResumedJobDoesNotWaitForItsSlowestWorker) {
  for (const double slowest : {1e4, 3e3, 1e3, 1e2}) {
    for (const int pause : {100, 200, 300}) {
      EXPECT_GT(FractionCounted({slowest, 1e6, 1e6, 1e6}, {pause}, 20), 0.87) << slowest;
    }
  }
}

TEST(CountingModel, ATimeLimitCountsNearlyAllFramesOfWorkersOfMixedSpeeds) {
  for (const double slowest : {3e4, 1e4, 1e3, 1e2}) {
    EXPECT_GT(FractionCounted({1e5, slowest, 5e4}, {}), 0.9) << slowest;
    EXPECT_GT(FractionCounted({1e5, slowest, 5e4}, {150, 333}), 0.9) << slowest;
  }
}

}  // namespace
}  // namespace subfloor
