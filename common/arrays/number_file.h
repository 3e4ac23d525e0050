#pragma once

#include <cstdio>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "common/arrays/npy.h"

namespace subfloor {

// A list of numbers that may be too long for memory. Throws std::runtime_error if the disk fails.
class NumberFile {
 public:
  // Empty. Once it outgrows a few megabytes, it moves to a temporary file.
  NumberFile() = default;
  explicit NumberFile(NumberType type) : type_(type) {}
  // Those in a file, from a byte on.
  NumberFile(NumberType type, const std::string& path, size_t start);

  size_t bytes() const { return written_ + tail_.size(); }
  size_t size() const { return bytes() / type_.size; }

  void AppendBytes(std::string_view bytes);
  // The type is the default.
  void Append(std::span<const double> values);

  void Read(size_t first, std::span<double> values) const;
  double operator[](size_t index) const;

 private:
  struct Closer {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
  };

  NumberType type_;
  std::unique_ptr<std::FILE, Closer> file_;
  size_t start_ = 0;
  size_t written_ = 0;
  std::string tail_;  // What follows the bytes in the file.
};

}  // namespace subfloor
