#pragma once

#include "subfloor/v1/task.pb.h"

namespace subfloor {

// Places the reads of a Flash channel, or trains a PR receiver. `spec` is normalised, and has at
// most one point. Throws InputError for an RBER that the device never has.
v1::TaskResult RunChannel(const v1::ChannelSpec& spec);

}  // namespace subfloor
