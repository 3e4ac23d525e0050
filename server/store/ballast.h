#pragma once

#include <cstdint>
#include <string>

namespace subfloor {

// A file that holds disk space and nothing else. Giving it up lets a store be opened and deleted
// from when something else has filled the disk to the last byte. Failures are ignored, because a
// store works without it.
class Ballast {
 public:
  explicit Ballast(std::string path) : path_(std::move(path)) {}

  uint64_t size() const;
  void GrowTo(uint64_t bytes) const;
  void Release() const;

 private:
  std::string path_;
};

}  // namespace subfloor
