#include "server/jobs/optimize/conclusion.h"

#include <gtest/gtest.h>

namespace subfloor {
namespace {

TEST(Conclusion, ALowerBoundOnTheOldCodeRejectsNoNewOneButPlainSimulationDoes) {
  v1::Point before;
  v1::Point after;
  before.set_fer(4e-12);
  before.mutable_check()->set_fer_high(1e-5);
  after.set_fer(2e-11);
  EXPECT_TRUE(IsWorse(1, before, after));
  before.set_lower_bound(true);
  EXPECT_FALSE(IsWorse(1, before, after));
  EXPECT_TRUE(IsWorse(0, before, after));
  after.mutable_check()->set_fer_low(2e-5);
  EXPECT_TRUE(IsWorse(1, before, after));
}

}  // namespace
}  // namespace subfloor
