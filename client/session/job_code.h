#pragma once

#include <string>

#include "client/session/connection.h"

namespace subfloor {

// Throws InputError unless the job is of a kind that makes a code.
void CheckMakesCode(const v1::Job& job);

// Writes the code that a finished job made. Sub-code i goes beside it, with -sub<i> in its name.
void WriteJobCode(Connection& connection, const v1::Job& job, const std::string& path);

}  // namespace subfloor
