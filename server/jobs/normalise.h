#pragma once

#include <functional>
#include <memory>

#include "common/code/code.h"
#include "server/jobs/kinds.h"
#include "subfloor/v1/spec.pb.h"

namespace subfloor {

inline constexpr int kUsualPriority = 10;

// Checks a spec whose codes are all named by hash, and fills in the defaults, so that specs that
// mean the same are the same. Throws InputError.
void NormaliseSpec(v1::JobSpec& spec, const CodeByHash& codes);

// The id of the job with this normalised spec.
std::string JobId(v1::JobSpec spec);

}  // namespace subfloor
