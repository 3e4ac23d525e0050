#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// Takes the brackets and the name off a literal of MATLAB, Python, JSON or C, a line at a time.
class Unbracketer {
 public:
  struct Part {
    std::string_view cells;
    bool ends_row = false;
  };

  // A line outside all brackets is one part. If `whole` is false, the line goes on in the next
  // call. Throws InputError, without the place.
  std::vector<Part> Split(std::string_view text, bool whole);

  bool open() const { return depth_ > 0; }

 private:
  int depth_ = 0;
  int names_ = 0;
  bool in_inner_list_ = false;  // Only its bracket ends such a row.
};

}  // namespace subfloor
