#include "common/arrays/npy.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr std::string_view kNpyMagic = "\x93NUMPY";

uint64_t UnsignedIn(std::string_view bytes, bool little) {
  uint64_t value = 0;
  for (size_t i = 0; i < bytes.size(); ++i)
    value = value << 8 | static_cast<uint8_t>(bytes[little ? bytes.size() - 1 - i : i]);
  return value;
}

void AppendLittle(uint64_t value, int bytes, std::string& text) {
  for (int i = 0; i < bytes; ++i) text += static_cast<char>(value >> 8 * i);
}

double HalfFloat(uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<double>(bits & 1023);
  double size = std::ldexp(fraction + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  if (exponent == 31) size = fraction == 0 ? HUGE_VAL : NAN;
  return bits >> 15 != 0 ? -size : size;
}

// What follows a key of the header, which is a Python dictionary, up to one of `ends`.
std::string_view HeaderValue(std::string_view header, std::string_view key, const char* ends) {
  const size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) return "";
  header = Trim(header.substr(colon + 1));
  return header.substr(0, header.find_first_of(ends, 1));
}

}  // namespace

bool LooksLikeNpy(std::string_view bytes) { return bytes.starts_with(kNpyMagic); }

double NumberType::ValueOf(const char* bytes) const {
  const uint64_t bits = UnsignedIn({bytes, size}, little_endian);
  if (kind == 'f') {
    if (size == 2) return HalfFloat(bits);
    return size == 4 ? std::bit_cast<float>(static_cast<uint32_t>(bits))
                     : std::bit_cast<double>(bits);
  }
  const size_t unused = 64 - 8 * size;
  return kind == 'i' ? static_cast<double>(static_cast<int64_t>(bits << unused) >> unused)
                     : static_cast<double>(bits);
}

void NpyHeader::CheckLength(const std::string& name, size_t data_bytes) const {
  if (data_bytes == rows * columns * type.size) return;
  Refuse("%s: the file is damaged: %d x %d numbers take %d bytes, and it has %d", name, rows,
         columns, rows * columns * type.size, data_bytes);
}

NpyHeader ParseNpyHeader(const std::string& name, std::string_view bytes) {
  // More than a disk holds, and little enough that no size in bytes overflows.
  constexpr int64_t kMostNumbers = int64_t{1} << 50;
  const size_t start = bytes.size() > 6 && bytes[6] == 1 ? 10 : 12;
  if (!LooksLikeNpy(bytes) || bytes.size() < start)
    Refuse("%s: is no .npy file, or is cut short", name);
  const std::string_view header = bytes.substr(start, UnsignedIn(bytes.substr(8, start - 8), true));

  const std::string_view type = HeaderValue(header, "descr", "'\"");
  const bool known =
      type.size() == 4 && std::string_view("biuf").find(type[2]) != std::string_view::npos &&
      std::string_view(type[2] == 'f' ? "248" : "1248").find(type[3]) != std::string_view::npos;
  if (!known) {
    Refuse(
        "%s: holds %s, and not real numbers; save a plain array, or a sparse one with "
        "scipy.sparse.save_npz",
        name,
        type.ends_with('O') ? "pickled Python objects"
                            : "the type " + Quote(type.substr(type.empty() ? 0 : 1)));
  }
  const std::string_view shape = HeaderValue(header, "shape", ")");
  if (!shape.starts_with('(')) Refuse("%s: the file is damaged: its header has no shape", name);
  std::vector<size_t> sizes;
  for (const std::string_view size : Split(shape.substr(1), ",L")) {
    if (!Trim(size).empty())
      sizes.push_back(ParseInteger(size, name + ": its shape", 0, kMostNumbers));
  }
  if (sizes.size() > 2) std::erase(sizes, 1);
  if (sizes.size() > 2)
    Refuse("%s: the array has %d dimensions, and may have two", name, sizes.size());
  sizes.insert(sizes.begin(), 2 - sizes.size(), 1);
  if (sizes[0] > 0 && sizes[1] > kMostNumbers / sizes[0])
    Refuse("%s: has more than the limit of %d numbers", name, kMostNumbers);
  return {start + header.size(),
          {type[2], static_cast<size_t>(type[3] - '0'), type[1] != '>'},
          sizes[0],
          sizes[1],
          HeaderValue(header, "fortran_order", ",}").starts_with("True")};
}

NumericArray ParseNpy(const std::string& name, std::string_view bytes) {
  const NpyHeader header = ParseNpyHeader(name, bytes);
  const auto& [start, type, rows, columns, by_column] = header;
  if (std::max({rows, columns, rows * columns}) > kMaxArrayNumbers)
    Refuse("%s: has more than the limit of %d numbers", name, kMaxArrayNumbers);
  header.CheckLength(name, bytes.size() - start);
  NumericArray array{by_column ? columns : rows, by_column ? rows : columns,
                     std::vector<double>(rows * columns)};
  for (size_t i = 0; i < array.values.size(); ++i)
    array.values[i] = type.ValueOf(&bytes[start + i * type.size]);
  return by_column ? Transposed(array) : array;
}

std::string FormatNpyHeader(size_t rows, size_t columns, bool whole) {
  std::string header =
      absl::StrFormat("{'descr': '<%s', 'fortran_order': False, 'shape': (%d, %d), }",
                      whole ? "i4" : "f8", rows, columns);
  // The data starts at a multiple of 64 bytes.
  header.append(63 - (header.size() + 10) % 64, ' ').push_back('\n');
  std::string bytes(kNpyMagic);
  AppendLittle(1, 2, bytes);
  AppendLittle(header.size(), 2, bytes);
  return bytes + header;
}

void AppendNpyValues(std::span<const double> values, bool whole, std::string& bytes) {
  for (const double value : values) {
    AppendLittle(
        whole ? static_cast<uint64_t>(static_cast<int64_t>(value)) : std::bit_cast<uint64_t>(value),
        whole ? 4 : 8, bytes);
  }
}

std::string FormatNpy(const NumericArray& array, bool whole) {
  std::string bytes = FormatNpyHeader(array.rows, array.columns, whole);
  AppendNpyValues(array.values, whole, bytes);
  return bytes;
}

}  // namespace subfloor
