#pragma once

#include <map>

#include "common/code/code.h"
#include "common/sets/classify.h"
#include "subfloor/v1/result.pb.h"

namespace subfloor {

// Gives the first rows of a point's profile the example that `words` has for their class.
void AddExamples(const Code& code, const std::map<SetClass, WrongWord>& words, v1::Point& point);

}  // namespace subfloor
