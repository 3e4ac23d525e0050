#pragma once

#include <string>

#include "client/session/connection.h"

namespace subfloor {

// Whether the job's output is a curve, and not a code.
bool HasSweep(const v1::JobSpec& spec);

// Throws InputError unless the path is one for a decoder file.
void CheckDecoderEnding(const std::string& path);

// Throws InputError unless the job has an output that can be written to `path`.
void CheckJobOutput(const v1::Job& job, const std::string& path);

// Writes a job's curve, or the code or decoder that it made once it is done. Sub-code i goes beside
// that, with -sub<i> in its name.
void WriteJobOutput(Connection& connection, const v1::Job& job, const std::string& path);

// The same for the new code of an optimisation that returned the old one.
void WriteRejectedCode(Connection& connection, const v1::Job& job, const std::string& path);

}  // namespace subfloor
