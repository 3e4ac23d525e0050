#pragma once

#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// Replaces each base_file in the spec by the rows that it holds. Throws InputError.
void LoadBases(v1::JobSpec& spec);

}  // namespace subfloor
