#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/server/bench.h"

namespace subfloor {
namespace {

using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;

TEST(Incidents, NameAWorkerThatIsLostWithOrWithoutATaskAndItsReturn) {
  for (const bool with_task : {true, false}) {
    Bench bench;
    const std::string job = bench.Submit(Sweep("errors: 10"));
    v1::TaskReport handed_back;
    handed_back.set_lease_id(bench.Lease("one").id());
    if (!with_task) bench.scheduler->Report(handed_back);
    for (int second = 0; second < 30; ++second) bench.Pass(1);
    EXPECT_THAT(bench.scheduler->Get(job).progress().waits_for(), HasSubstr("no workers"));
    bench.Lease("one");
    EXPECT_EQ(bench.scheduler->Get(job).progress().waits_for(), "");
    const std::vector<Incident> incidents = bench.scheduler->LatestIncidents();
    EXPECT_THAT(incidents, ElementsAre(Field(&Incident::text, HasSubstr("is back")),
                                       Field(&Incident::text,
                                             HasSubstr(with_task ? "handed out" : "no task"))));
    for (const Incident& incident : incidents) EXPECT_THAT(incident.jobs, ElementsAre(job));
  }
}

}  // namespace
}  // namespace subfloor
