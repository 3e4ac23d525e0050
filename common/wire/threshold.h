#pragma once

#include "common/code/ensemble.h"
#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// That of the spec's base matrix or degrees. Throws InputError.
Ensemble EnsembleOf(const v1::ThresholdSpec& spec);

}  // namespace subfloor
