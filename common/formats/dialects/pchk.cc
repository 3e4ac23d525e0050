#include "common/formats/dialects/pchk.h"

#include "common/input_error.h"

namespace subfloor {

bool LooksLikePchk(std::string_view bytes) {
  return bytes.starts_with(std::string_view("\x80\x50\0\0", 4));
}

RawMatrix ParsePchk(const std::string& name, std::string_view bytes) {
  if (!LooksLikePchk(bytes)) Refuse("%s: does not start as a pchk file does", name);
  size_t at = 4;
  const auto take = [&](const char* what, int64_t low, int64_t high) {
    if (at + 4 > bytes.size())
      Refuse("%s: the file is damaged: it is cut short at byte %d", name, bytes.size());
    uint32_t word = 0;
    for (int i = 3; i >= 0; --i) word = word << 8 | static_cast<unsigned char>(bytes[at + i]);
    const auto value = static_cast<int32_t>(word);
    if (value < low || value > high)
      Refuse("%s: byte %d: %s is %d; it must be %d to %d", name, at, what, value, low, high);
    at += 4;
    return value;
  };
  RawMatrix raw{.dialect = "Neal's pchk"};
  raw.checks = take("the number of checks", 1, kMaxChecks);
  raw.n = take("the number of columns", 1, kMaxVariables);
  int check = -1;
  while (true) {
    const int value = take("a row or a column", -raw.checks, check < 0 ? 0 : raw.n);
    if (value == 0) break;
    if (value < 0) {
      check = -value - 1;
    } else {
      raw.entries.push_back({check, value - 1});
    }
  }
  if (at != bytes.size()) Refuse("%s: the matrix ends at byte %d, but the file goes on", name, at);
  return raw;
}

}  // namespace subfloor
