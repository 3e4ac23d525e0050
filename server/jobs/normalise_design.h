#pragma once

#include <string>
#include <vector>

#include "subfloor/v1/design.pb.h"

namespace subfloor {

// The fields of DesignSpec that a kind of design uses.
const std::vector<std::string>& DesignFields(v1::DesignSpec::Kind kind);

// Checks the spec, and fills in the defaults. Throws InputError, saying what is possible.
void NormaliseDesign(v1::DesignSpec& spec);

}  // namespace subfloor
