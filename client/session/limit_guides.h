#pragma once

#include <vector>

#include "client/session/connection.h"
#include "common/report/drawing/plot.h"

namespace subfloor {

// The capacity and the normal approximation for the code of a job's first curve. Throws InputError
// for a channel that they are not known for.
std::vector<Plot::Guide> LimitGuides(Connection& connection, const v1::Job& job);

}  // namespace subfloor
