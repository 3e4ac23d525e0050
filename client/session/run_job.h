#pragma once

#include <string>

#include "client/session/connection.h"

namespace subfloor {

// Submits a job, follows it, and prints its result. `arguments` hold the flags of JobFlags.
// `source` names the job file for messages, if there is one.
ExitStatus RunJob(v1::JobSpec spec, const Arguments& arguments, const std::string& source = "");

// The same for a library: it shows no progress, catches no signal, and returns the JSON.
std::string RunJobToEnd(v1::JobSpec spec, const Arguments& arguments, const std::string& source);

// A command that builds its spec from `flags` alone. `kind` is the field of JobSpec to set.
Command JobCommand(const std::string& kind, const std::string& summary, const Flags& flags);

// Starts this machine's worker threads, if the flags call for any.
void StartWorking(Connection& connection, const Arguments& arguments);

// Shows progress until the job stops running or the user interrupts, then prints what there is
// and writes the job's code to `output` unless that is empty. An interrupt pauses a job that this
// command `owns`.
ExitStatus FollowJob(Connection& connection, v1::Job job, const Arguments& arguments,
                     const std::string& output, bool owns);

}  // namespace subfloor
