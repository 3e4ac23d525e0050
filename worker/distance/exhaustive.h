#pragma once

#include <cstdint>
#include <vector>

#include "common/sets/classify.h"

namespace subfloor {

struct CountedWords {
  WrongWord example;
  // Entry i over i + 1 is a number of words. It is whole once all the parts are added.
  std::vector<uint64_t> counts;
  double seconds = 0;  // By the cost model.
  bool finished = false;
};

// One part of the search for all the codewords of a weight, where none is lighter. It gives up
// after `seconds` by the cost model. Throws Stopped.
CountedWords CountWords(const Code& code, int weight, int part, int parts, double seconds);

}  // namespace subfloor
