#pragma once

#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// Replaces each device's file by what it holds. Throws InputError.
void LoadDevices(v1::JobSpec& spec);

}  // namespace subfloor
