#include "common/wire/rpc/route.h"

#include <gtest/gtest.h>

#include "common/wire/rpc/rpc.h"

namespace subfloor {
namespace {

TEST(Route, DialsAnewOnlyWhenItsChannelHasFailedForLongEnough) {
  for (const bool patient : {true, false}) {
    Route route([] { return Dial("unix:/dev/null/no-coordinator"); },
                std::chrono::seconds(patient ? 3600 : 0));
    const std::shared_ptr<grpc::Channel> first = route.channel();
    EXPECT_EQ(route.channel(), first);
    for (grpc_connectivity_state state = first->GetState(true);
         state != GRPC_CHANNEL_TRANSIENT_FAILURE; state = first->GetState(true))
      first->WaitForStateChange(state, std::chrono::system_clock::now() + std::chrono::seconds(1));
    EXPECT_EQ(route.channel() == first, patient);
  }
}

}  // namespace
}  // namespace subfloor
