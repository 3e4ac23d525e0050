#pragma once

#include "client/command.h"
#include "common/code/code.h"
#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// Builds a recipe or reads a file, and says on stderr how the file was understood.
Code LoadCode(const v1::CodeSpec& spec);

// The code that the flags of CodeFlags name.
Code LoadCode(const Arguments& arguments);

}  // namespace subfloor
