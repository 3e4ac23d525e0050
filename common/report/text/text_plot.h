#pragma once

#include <string>
#include <vector>

#include "subfloor/v1/result.pb.h"

namespace subfloor {

struct TextMark {
  const v1::Point* point;
  char sign;
  std::string meaning;  // Of the sign, for the key.
};

// A small plot of the FER for a terminal. Empty if the marks make no curve.
std::string TextPlot(const std::vector<TextMark>& marks);

}  // namespace subfloor
