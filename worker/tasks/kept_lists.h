#pragma once

#include "subfloor/v1/estimate_task.pb.h"
#include "worker/estimate/mixture.h"
#include "worker/tasks/task_context.h"

namespace subfloor {

// The listed and the fed-back words of a proposal, at the experiment's point of the channel. The
// next task nearly always wants the same words, so the latest are kept for all threads.
Mixture MixtureOf(const v1::Proposal& proposal, const v1::Experiment& experiment, const Code& code,
                  Blobs& blobs);

}  // namespace subfloor
