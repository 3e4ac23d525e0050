#pragma once

#include <bit>
#include <span>
#include <string>
#include <string_view>

#include "common/arrays/numeric_array.h"

namespace subfloor {

bool LooksLikeNpy(std::string_view bytes);

// How a number is stored. The default is a double of this machine.
struct NumberType {
  char kind = 'f';  // As in NumPy: b, i, u or f.
  size_t size = sizeof(double);
  bool little_endian = std::endian::native == std::endian::little;

  // Of the first `size` bytes.
  double ValueOf(const char* bytes) const;
};

struct NpyHeader {
  size_t bytes = 0;  // Before the numbers.
  NumberType type;
  size_t rows = 0;
  size_t columns = 0;
  bool by_column = false;

  // Throws InputError unless the numbers take `data_bytes`.
  void CheckLength(const std::string& name, size_t data_bytes) const;
};

// From the start of the file. Throws InputError.
NpyHeader ParseNpyHeader(const std::string& name, std::string_view bytes);

// NumPy's file of one array of numbers, in at most two dimensions. Throws InputError.
NumericArray ParseNpy(const std::string& name, std::string_view bytes);

// As int32 if `whole`, and otherwise as float64.
std::string FormatNpy(const NumericArray& array, bool whole);
// The two parts of that.
std::string FormatNpyHeader(size_t rows, size_t columns, bool whole);
void AppendNpyValues(std::span<const double> values, bool whole, std::string& bytes);

}  // namespace subfloor
