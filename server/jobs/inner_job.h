#pragma once

#include <functional>
#include <optional>
#include <string>

#include "server/jobs/job_context.h"

namespace subfloor {

using Driver = std::function<bool(JobContext&, v1::Job&)>;

// Runs `step`, whose spec need not be normalised, as a part of `job`, and shows its progress there
// after `heading`. Its timers are stored under `key`. Returns whether it is done.
bool DriveInnerJob(JobContext& context, v1::Job& job, const std::string& key,
                   const std::string& heading, v1::Job& step, const Driver& driver);

// The code with random labels over GF(q), or nothing while it waits.
std::optional<std::string> WithRandomLabels(JobContext& context, const std::string& code, int q,
                                            uint64_t seed);

}  // namespace subfloor
