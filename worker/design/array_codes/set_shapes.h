#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// The graph of a connected set of a binary code with column weight gamma and no 4-cycles.
struct SetShape {
  int gamma = 0;
  int a = 0;
  int b = 0;
  std::vector<std::vector<int>> checks;  // The members of each check of degree 2 or more.
  std::string name;                      // As `subfloor sets` writes it.
};

// The row labellings of a shape grow exponentially with its size, and larger ones are out of reach.
inline constexpr int kMaxShapeSize = 12;

bool IsAbsorbing(const SetShape& shape);

// Every shape that an absorbing set in this range could have, in order of a and b. Throws
// InputError if there are too many.
std::vector<SetShape> AbsorbingShapes(int gamma, int max_a, int max_b);

// From words of letters such as "ab ac bc", in canonical order. Throws InputError.
SetShape ParseShape(std::string_view text, int gamma);

}  // namespace subfloor
