#pragma once

#include "subfloor/v1/result.pb.h"

namespace subfloor {

// Whether the simulation beside an estimate saw clearly more failures than the estimate covers.
bool IsContradicted(const v1::Point& estimate);
// Sets the point's `check`, with a warning if that contradicts it.
void AttachCheck(const v1::Point& check, v1::Point& point);

}  // namespace subfloor
