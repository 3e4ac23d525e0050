#pragma once

#include "common/stats/tally.h"
#include "subfloor/v1/task.pb.h"

namespace subfloor {

v1::ProfileRow ClassMessage(const SetClass& set_class);
SetClass ClassOf(const v1::ProfileRow& row);

v1::Word WordMessage(const WrongWord& word);
WrongWord WordOf(const v1::Word& message);

v1::FailedFrame FailureMessage(const FailedFrame& failure);

// One set, with a count of 1.
v1::SetRow SetMessage(const SetClass& set_class, const WrongWord& word);

v1::Block BlockMessage(const Tally& tally);
Tally TallyOf(const v1::Block& block);

}  // namespace subfloor
