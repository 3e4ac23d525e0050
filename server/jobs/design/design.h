#pragma once

#include <string>
#include <vector>

#include "server/jobs/kinds.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseDesign(v1::JobSpec& job, const CodeByHash& codes);
bool DriveDesign(JobContext& context, v1::Job& job);

// DriveDesign without its last step, which builds the code, and fails the job if none was found.
bool SearchDesign(JobContext& context, v1::Job& job);

// NormaliseDesign for a design that is a step of another job.
void NormaliseDesignSpec(v1::DesignSpec& spec);

// The fields of DesignSpec that a kind of design uses.
const std::vector<std::string>& DesignFields(v1::DesignSpec::Kind kind);

}  // namespace subfloor
