#pragma once

#include <vector>

#include "common/estimate/sampling.h"
#include "subfloor/v1/estimate_task.pb.h"

namespace subfloor {

// The messages of estimate_task.proto, to and from the mathematics.

v1::SubgraphsResult PlantableMessage(const Plantable& plantable);
Plantable PlantableOf(const v1::SubgraphsResult& message);

v1::Proposal ProposalMessage(const Proposal& proposal);
Proposal ProposalOf(const v1::Proposal& message);

// These tasks still lack their experiment and their proposal.
v1::TrialsTask TaskOf(const TrialsRequest& request);
v1::LadderTask TaskOf(const LadderRequest& request);
TrialsRequest RequestOf(const v1::TrialsTask& task);
LadderRequest RequestOf(const v1::LadderTask& task);

// These leave the input as it is. The worker compresses it, and the client unpacks it.
v1::FailedFrame FailureMessage(const WeightedFailure& failure);

v1::TrialsResult TrialsMessage(const TrialsResult& result);
TrialsResult TrialsOf(const v1::TrialsResult& message);

v1::LadderResult LadderMessage(const LadderResult& result);
LadderResult LadderOf(const v1::LadderResult& message);

}  // namespace subfloor
