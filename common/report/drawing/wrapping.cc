#include "common/report/drawing/wrapping.h"

#include <algorithm>

#include "common/text/words.h"

namespace subfloor {
namespace {

// Of a character in UTF-8, about as in DejaVu Sans, the widest of the usual fonts.
double EmsOf(std::string_view character) {
  const auto lead = static_cast<unsigned char>(character[0]);
  if (lead == 0xCC) return 0;  // An accent, which so stays with its letter.
  if (character.size() > 1) return character.size() < 4 ? 1.1 : 1.3;
  const auto among = [&](std::string_view letters) {
    return letters.find(character[0]) != std::string_view::npos;
  };
  if (among("mwMW@%")) return 1;
  if (among(" ijlI.,:;'/|!")) return 0.34;
  if (among("frt()[]-")) return 0.42;
  return (lead >= 'A' && lead <= 'Z') || among("#&+<=>^~") ? 0.82 : 0.64;
}

// The bytes that fit, and at least one character.
size_t FittingBytes(std::string_view text, double ems) {
  size_t bytes = 0;
  while (bytes < text.size()) {
    size_t end = bytes + 1;
    while (end < text.size() && (text[end] & 0xC0) == 0x80) ++end;
    ems -= EmsOf(text.substr(bytes, end - bytes));
    if (ems < 0 && bytes > 0) break;
    bytes = end;
  }
  return bytes;
}

}  // namespace

std::vector<std::string> WrapText(std::string_view text, double ems) {
  const std::string printable = Printable(text);
  std::vector<std::string> lines;
  for (std::string_view rest = printable; !rest.empty() || lines.empty();) {
    size_t end = FittingBytes(rest, ems);
    if (const size_t space = rest.substr(0, end).rfind(' ');
        end < rest.size() && space != std::string_view::npos && space >= end / 3)
      end = space + 1;
    lines.emplace_back(rest.substr(0, end));
    rest.remove_prefix(end);
  }
  return lines;
}

}  // namespace subfloor
