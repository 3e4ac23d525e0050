// Every kind of task stops when it is told to. The work is counted in the CPU seconds of the task's
// own thread, which the load of the machine does not add to.

#include "tests/server/bench.h"

#include <google/protobuf/text_format.h>
#include <pthread.h>
#include <future>
#include <latch>
#include <thread>

#include "absl/strings/str_replace.h"
#include "common/wire/task_method.h"

namespace subfloor {
namespace {

struct LongTask {
  const char* job;     // Its first task of this kind is taken,
  const char* kind;    // as TaskSpec names it,
  const char* change;  // and is made long by these fields. $CODE is this code:
  const char* code = "tanner155";
};

constexpr const char* kLabels =
    "{code: 'array:p=7,gamma=3,q=4', optimize: {channel: {ebn0: 7}, rounds: 1, stop: {time: 1s}}}";
constexpr const char* kRemoval =
    "{code: 'array:p=7,gamma=3,q=4', optimize: {channel: {ebn0: 7}, method: wcm, stop: {time: "
    "1s}}}";
constexpr const char* kFloor = "{code: tanner155, estimate: {channel: {ebn0: 7}, time: 1s}}";
constexpr const char* kTuning =
    "{code: 'array:p=7,gamma=3', tune: {channel: {ebn0: 7}, decoder: {algorithm: min-sum}, work: "
    "2s}}";
constexpr const char* kLongest = "dvbs2:n=64800,rate=9/10";

const std::vector<LongTask>& LongTasks() {
  static const std::vector<LongTask> kTasks = {
      {"", "rank", "code: '$CODE'", "qc:gamma=4,kappa=8,z=20011,q=16"},
      {"", "label", "code: '$CODE' q: 256", kLongest},
      {"", "symmetry", "code: '$CODE'", "array:p=83,gamma=5"},
      {"", "subgraphs", "code: '$CODE'", kLongest},
      {"", "graph", "code: '$CODE' circulant: 1 seconds: 1e4", kLongest},
      {"", "graph", "code: '$CODE' circulant: 384 seconds: 1e4", "nr:bg=1,z=384"},
      {"", "distance", "code: '$CODE' weight: 40 parts: 1 seconds: 1e6", kLongest},
      {"", "distance", "code: '$CODE' seconds: 1e6", "wifi:n=1944,rate=1/2"},
      {"", "base", "rows: 16 columns: 146 edges: 584 least: 3 iterations: 100 seconds: 1e6"},
      {"", "base",
       "rows: 3 columns: 4 edges: 12 least: 2 iterations: 100 seconds: 1e6 most_threshold: 9 "
       "start: ['1/1/1/0', '1/1/1/1', '1/1/0/1']"},
      {"", "threshold", "code: '$CODE' spec {channel {kind: BSC} ber: 1e-12}", kLongest},
      {"", "encoding", "code: '$CODE'", "qc:gamma=4,kappa=8,z=20011,q=16"},
      {kFloor, "simulate", "bounds: 1000000000"},
      {kFloor, "simulate",
       "experiment {code: '$CODE' channel {sigma: 2} decoder {iterations: 100000}}", kLongest},
      {kFloor, "search", "range {a: 24 max_b: 12} max_nodes: 0 max_copies: 1000000000000"},
      {kFloor, "impulse", "trials: 1000000000"},
      {kFloor, "list", "max_words: 1000000000 max_copies: 1000000000"},
      {kFloor, "trials", "trials: 1000000000"},
      {"{code: tanner155, estimate: {channel: {ebn0: 9}, method: ladder, time: 1s}}", "ladder",
       "population: 65536"},
      {kFloor, "trials", "trials: 1000000000 light: 1e30"},
      {kLabels, "anneal", "evaluations: 1000000000000"},
      {kRemoval, "remove_sets", ""},
      {kTuning, "paired", "frames: 1000000000"},
      {kTuning, "tune", "trials {trials: 1000000000}"},
      {kTuning, "tune", "seconds: 1e4 given {decoder {iterations: 100000}}"},
      {"{code: tanner155, simulate: {channel: {kind: pr, snr: 10}}}", "channel", ""},
      {"{code: tanner155, simulate: {channel: {kind: nlm, rber: 0.01, reads: 255}}}", "channel",
       ""},
      {"{design: {kind: peg, length: 200000, rate: 0.5}}", "design", ""},
      {"{design: {kind: lift, gamma: 4, kappa: 30, girth: 12}}", "design", ""},
      {"{design: {kind: lift, gamma: 3, kappa: 12, max_a: 12, max_b: 4}}", "design", ""},
      {"{design: {kind: rows, p: 101, gamma: 5}}", "design", ""},
      {"{design: {kind: columns, p: 101, rows: [0, 1, 3, 4]}}", "design", ""},
      {"{design: {kind: cutting-vector, p: 47, coupling: 20}}", "design", ""},
      {"{design: {kind: spreading, p: 47, gamma: 5, memory: 3}}", "design", ""},
      {"{design: {kind: oo-cpo, z: 61, gamma: 4, kappa: 29}}", "design", ""},
  };
  return kTasks;
}

v1::TaskSpec MakeTask(Bench& bench, const LongTask& row) {
  const int kind = v1::TaskSpec::descriptor()->FindFieldByName(row.kind)->number();
  v1::TaskSpec task;
  for (const std::string id = *row.job == 0 ? "" : bench.Submit(row.job); !id.empty();) {
    if (!bench.Running(id)) throw std::logic_error("the job has no such task");
    const v1::Lease lease = bench.Lease("worker");
    task = lease.task();
    if (task.kind_case() == kind &&
        !(task.has_design() && task.design().step() == v1::DesignTask::PLAN))
      break;
    if (const auto report = bench.Do(lease)) bench.scheduler->Report(*report);
  }
  const std::string code = bench.Put(CodeToBlob(BuildRecipe(row.code)));
  const std::string change = absl::StrReplaceAll(row.change, {{"$CODE", code}});
  if (!google::protobuf::TextFormat::MergeFromString(absl::StrFormat("%s {%s}", row.kind, change),
                                                     &task))
    throw std::logic_error("the change is no task");
  task.set_method(MethodOf(task));
  return task;
}

double CpuSeconds(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

// Stops the task once it has worked for `before` seconds. Returns those that it worked after that.
double SecondsToStop(Bench& bench, const v1::TaskSpec& task, double before) {
  std::stop_source stop;
  std::packaged_task<void()> work([&] { RunTask(task, {bench, stop.get_token()}); });
  std::future<void> ended = work.get_future();
  // The thread's clock lasts only as long as the thread.
  std::latch measured(1);
  std::jthread thread([&] {
    work();
    measured.wait();
  });
  clockid_t clock{};
  pthread_getcpuclockid(thread.native_handle(), &clock);
  while (ended.wait_for(std::chrono::milliseconds(2)) != std::future_status::ready &&
         CpuSeconds(clock) < before) {
  }
  stop.request_stop();
  const double stopped = CpuSeconds(clock);
  ended.wait();
  const double after = CpuSeconds(clock) - stopped;
  measured.count_down();
  ended.get();
  return after;
}

class Stopping : public testing::TestWithParam<size_t> {};

TEST_P(Stopping, TakesUnderTwoSecondsOfWork) {
  Bench bench;
  const v1::TaskSpec task = MakeTask(bench, LongTasks()[GetParam()]);
  for (const double before : {0.02, 0.5})
    EXPECT_LT(SecondsToStop(bench, task, before), 2) << before;
}

INSTANTIATE_TEST_SUITE_P(Task, Stopping, testing::Range<size_t>(0, LongTasks().size()),
                         [](const auto& row) {
                           return LongTasks()[row.param].kind + std::to_string(row.param);
                         });

TEST(StoppingTable, HasEveryKindOfTask) {
  const auto& kinds = *v1::TaskSpec::descriptor()->FindOneofByName("kind");
  for (int i = 0; i < kinds.field_count(); ++i) {
    const std::string& name = kinds.field(i)->name();
    EXPECT_TRUE(std::ranges::any_of(LongTasks(), [&](const auto& of) { return of.kind == name; }))
        << name;
  }
}

}  // namespace
}  // namespace subfloor
