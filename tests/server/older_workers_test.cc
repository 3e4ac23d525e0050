#include "tests/server/bench.h"

#include <absl/strings/str_replace.h>

#include "common/wire/messages/first_schema.h"
#include "subfloor/v1/code.pb.h"

namespace subfloor {
namespace {

// This release's schema without one field or enum value, as an earlier release would have had it.
std::string SchemaWithout(const std::string& type, int number) {
  std::string text;
  std::istringstream lines(Schema::OwnText());
  for (std::string line; std::getline(lines, line);) {
    const std::string word = " " + std::to_string(number) + " ";
    text += (line.starts_with(type + " ") ? absl::StrReplaceAll(line + " ", {{word, " "}}) : line);
    text += "\n";
  }
  EXPECT_NE(text, Schema::OwnText());
  return text;
}

std::string SchemaWithout(const google::protobuf::Descriptor* type, const std::string& field) {
  return SchemaWithout(type->full_name(), type->FindFieldByName(field)->number());
}

std::string DecoderJob(const std::string& decoder) {
  return "{code: tanner155, simulate: {channel: {kind: bsc, rber: 0.05}, decoder: {" + decoder +
         "}, stop: {time: 5s}}}";
}

TEST(OlderWorkers, GetOnlyTheTasksThatTheyReadWhole) {
  for (const std::string& older :
       {SchemaWithout(v1::DecoderSpec::descriptor(), "fixed"),
        SchemaWithout("subfloor.v1.DecoderSpec.Algorithm", v1::DecoderSpec::MIN_SUM)}) {
    Bench bench;
    const std::string newer = bench.Submit(DecoderJob("algorithm: min-sum, fixed: 4.2"));
    for (int second = 0; second < 8; ++second) {
      EXPECT_EQ(bench.Lease("old", older).id(), 0);
      bench.Pass(1);
    }
    EXPECT_TRUE(bench.scheduler->Get(newer).progress().advice().starts_with("Workers of an earl"));
    EXPECT_GT(bench.scheduler->Get(newer).progress().seconds_left(), 4.9);

    const v1::Lease held = bench.Lease("new");
    EXPECT_EQ(held.task().simulate().bounds(0), 0);
    bench.Submit(DecoderJob("algorithm: sum-product"));
    const v1::Lease plain = bench.Lease("old", older);
    ASSERT_TRUE(plain.task().has_simulate());
    EXPECT_EQ(plain.task().simulate().experiment().decoder().algorithm(),
              v1::DecoderSpec::SUM_PRODUCT);
  }
}

TEST(OlderWorkers, GetNoKindOfTaskThatTheyLackEvenWhenItIsOverdue) {
  const std::string older = SchemaWithout(v1::TaskSpec::descriptor(), "rank");
  Bench bench;
  bench.Submit(Sweep("errors: 10"));
  EXPECT_EQ(bench.Lease("old", older).id(), 0);
  v1::LeaseIds held;
  held.add_ids(bench.Lease("slow").id());
  for (int second = 0; second < 40; ++second) {
    bench.scheduler->Heartbeat(held);
    bench.Pass(1);
  }
  EXPECT_EQ(bench.Lease("old", older).id(), 0);
  EXPECT_TRUE(bench.Lease("new").task().has_rank());
}

TEST(OlderWorkers, GetNoTaskWithABlobThatTheyWouldMisread) {
  const std::string older = SchemaWithout(v1::Code::descriptor(), "labels");
  Bench bench;
  bench.Submit("{code: 'tanner155:q=4', simulate: {channel: {ebn0: 2}}}");
  EXPECT_EQ(bench.Lease("old", older).id(), 0);
  bench.Submit(Sweep("errors: 10"));
  EXPECT_TRUE(bench.Lease("old", older).task().has_rank());
}

TEST(OlderWorkers, OfTheFirstReleaseSendNoSchemaAndStillWork) {
  Bench bench;
  const std::string id = bench.Submit(Sweep("errors: 10"));
  for (int task = 0; task < 1000 && bench.Running(id); ++task) {
    const std::optional<v1::TaskReport> report = bench.Do(bench.Lease("first", ""));
    ASSERT_TRUE(report) << bench.scheduler->Get(id).progress().advice();
    bench.scheduler->Report(*report);
  }
  EXPECT_EQ(bench.scheduler->Get(id).state(), v1::Job::DONE);

  v1::TaskSpec task;
  task.mutable_rank()->set_code("known");
  EXPECT_EQ(Schema("").FindMissing(task), "");
  // The service's own messages stand in for those that later releases add.
  v1::LeaseRequest later;
  later.set_kernel_version(1);
  EXPECT_EQ(Schema("").FindMissing(later), "subfloor.v1.LeaseRequest.kernel_version");
}

TEST(OlderWorkers, GetNoTaskWhoseMethodTheyLack) {
  const std::string code = "{code: 'array:p=5,gamma=3,q=4', optimize: {channel: {ebn0: 7}, ";
  for (const auto& [method, name] : {std::pair(v1::TaskSpec::ANNEAL_2, "anneal"),
                                     std::pair(v1::TaskSpec::REMOVE_SETS_2, "wcm")}) {
    const std::string older = SchemaWithout("subfloor.v1.TaskSpec.Method", method);
    Bench bench;
    const std::string id =
        bench.Submit(code + "max_a: 4, stop: {time: 1s}, method: " + name + "}}");
    while (const auto report = bench.Do(bench.Lease("old", older)))
      bench.scheduler->Report(*report);
    EXPECT_TRUE(bench.scheduler->Get(id).progress().advice().starts_with("Workers of an earl"));
    v1::TaskSpec task = bench.Lease("new").task();
    EXPECT_EQ(task.method(), method);
    // An earlier coordinator means another method by the same fields.
    task.clear_method();
    EXPECT_THROW(RunTask(task, {bench, {}}), std::runtime_error);
  }
}

// Workers are matched by these names and numbers, so none may be dropped or renamed. A kind of
// task that is never sent again keeps its number reserved.
TEST(OlderWorkers, KnowNothingThatThisReleaseHasForgotten) {
  const auto& pool = *v1::TaskSpec::descriptor()->file()->pool();
  std::istringstream lines{std::string(kFirstSchema.substr(1))};
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string type;
    words >> type;
    const auto* message = pool.FindMessageTypeByName(type);
    const auto* choices = pool.FindEnumTypeByName(type);
    for (int number = 0; type != "subfloor.v1.SampleTask" && words >> number;) {
      EXPECT_TRUE((message != nullptr && (message->FindFieldByNumber(number) != nullptr ||
                                          message->IsReservedNumber(number))) ||
                  (choices != nullptr && choices->FindValueByNumber(number) != nullptr))
          << type << " " << number;
    }
  }
}

}  // namespace
}  // namespace subfloor
