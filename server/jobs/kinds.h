#pragma once

#include <optional>

#include <functional>
#include <memory>
#include <string>

#include "server/jobs/job_context.h"

namespace subfloor {

using CodeByHash = std::function<std::shared_ptr<const Code>(const std::string&)>;

// A kind of job. Each has a folder here with its defaults, its checks and its driver.
struct JobKind {
  // Checks the spec and fills in its defaults. Throws InputError.
  void (*normalise)(v1::JobSpec& spec, const CodeByHash& codes);
  // Reads the normalised spec of `job`, writes its result and progress so far, and returns whether
  // the result is final. InputError fails the job as bad input.
  bool (*drive)(JobContext& context, v1::Job& job);
  // Whether the spec names one code to work on. Left out, it may.
  std::optional<bool> takes_code;
  // Its JobSpec.revision. Raise it when the driver gives another result for the same spec, so that
  // the same command does not find a job that the old driver finished.
  int revision;
};

// Throws InputError if the spec has no kind.
JobKind JobKindOf(const v1::JobSpec& spec);

using Driver = std::function<bool(JobContext&, v1::Job&)>;

// Runs the driver of the job's kind.
bool DriveJob(JobContext& context, v1::Job& job);

}  // namespace subfloor
