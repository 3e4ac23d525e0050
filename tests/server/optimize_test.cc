// How an optimisation sizes its rounds, and what it concludes.

#include "tests/server/bench.h"

#include "common/report/text/results.h"
#include "common/wire/warnings.h"
#include "server/jobs/gain/conclusion.h"
#include "server/jobs/inner_context.h"

namespace subfloor {
namespace {

v1::Point EstimatedPoint(double fer) {
  v1::Point point;
  point.set_ebn0(9);
  point.set_estimated(true);
  point.set_fer(fer);
  point.set_fer_low(fer / 2);
  point.set_fer_high(fer * 2);
  point.set_effective_samples(10);
  point.set_ending(v1::Point::TIME);
  return point;
}

struct Concluded {
  v1::OptimizeResult result;
  std::string text;
  std::string new_code;
};

Concluded ConcludedFrom(const v1::Point& before, const v1::Point& after) {
  Bench bench;
  const std::string other =
      bench.scheduler->PutCode(CodeToBlob(BuildRecipe("tanner155:q=4,seed=2")));
  bench.driver = [&](JobContext& context, v1::Job& job) {
    v1::OptimizeResult& result = *job.mutable_optimize();
    *result.mutable_before() = before;
    result.set_sets_removed(7);
    result.set_sets_not_removed(2);
    Conclude(context, job.spec().code().hash(), other, after, result);
    return true;
  };
  const std::string id = bench.Submit("{code: 'tanner155:q=4', optimize: {channel: {ebn0: 9}}}");
  bench.Finish(id);
  const v1::Job job = bench.scheduler->Get(id);
  EXPECT_EQ(job.optimize().sets_listed(), 9);
  EXPECT_EQ(job.optimize().sets_removed() + job.optimize().sets_not_removed(), 9);
  return {job.optimize(), FormatResult(job, false), other};
}

TEST(Conclusion, AGainOnALowerBoundIsAtMostAndHasNoLowerLimit) {
  v1::Point after = EstimatedPoint(1e-11);
  AddWarning({WarningKind::kLadderUnsettled, "the ladder did not get to run"}, after);
  const auto [result, text, new_code] = ConcludedFrom(EstimatedPoint(1e-9), after);
  EXPECT_TRUE(result.gain_is_at_most());
  EXPECT_EQ(result.gain_low(), 0);
  EXPECT_EQ(result.verdict(), v1::OptimizeResult::UNDECIDED);
  EXPECT_NE(text.find("Gain: at most 100"), std::string::npos);
}

TEST(Conclusion, ANewCodeThatOnlyReadsHigherIsReturnedAsUndecided) {
  const auto [result, text, new_code] =
      ConcludedFrom(EstimatedPoint(2.5e-8), EstimatedPoint(3.9e-8));
  EXPECT_EQ(result.verdict(), v1::OptimizeResult::UNDECIDED);
  EXPECT_EQ(result.code_hash(), new_code);
  EXPECT_FALSE(result.has_rejected());
  EXPECT_NE(text.find("undecided, and the new code is returned"), std::string::npos);
}

TEST(Conclusion, AWorseCodeIsNamedAndNotReturned) {
  const auto [result, text, new_code] = ConcludedFrom(EstimatedPoint(1e-9), EstimatedPoint(1e-8));
  EXPECT_EQ(result.verdict(), v1::OptimizeResult::WORSE);
  EXPECT_EQ(result.rejected_code_hash(), new_code);
  EXPECT_NE(result.code_hash(), new_code);
  EXPECT_EQ(result.sets_removed(), 0);
}

class OnCluster : public InnerContext {
 public:
  OnCluster(JobContext& context, int threads) : InnerContext(context, "job"), threads_(threads) {}
  int threads() const override { return threads_; }

 private:
  int threads_;
};

TEST(Rounds, HaveASearchForEveryThreadOnlyUnderATimeLimit) {
  const auto searches = [](const std::string& limit, int threads) {
    Bench bench;
    bench.seconds_in_task = 1e-4;
    bench.driver = [threads](JobContext& context, v1::Job& job) {
      OnCluster cluster(context, threads);
      return DriveJob(cluster, job);
    };
    const std::string id = bench.Submit(
        "{code: 'array:p=5,gamma=3,q=4', optimize: {channel: {ebn0: 7}, decoder: {iterations: 5}, "
        "rounds: 1, precision: 0.5, " +
        limit + "}}");
    bench.Finish(id);
    return bench.scheduler->Get(id).optimize().rounds(0).searches();
  };
  EXPECT_EQ(searches("stop: {time: 0.3s}", 1), 2);
  EXPECT_EQ(searches("stop: {time: 0.3s}", 6), 6);
  EXPECT_EQ(searches("work: 1s", 1), searches("work: 1s", 6));
}

}  // namespace
}  // namespace subfloor
