#include "client/spec/frame_flags.h"

#include <cmath>
#include <iostream>

#include "common/input_error.h"
#include "common/text/words.h"

namespace subfloor {

Flag BitOrderFlag() {
  return {"--bit-order", "lsb|msb",
          "Over GF(2^s): which bit of a symbol comes first. Words are then written as bits"};
}

std::optional<BitOrder> BitOrderOf(const Arguments& arguments, const Code& code) {
  if (!arguments.Has("--bit-order")) return std::nullopt;
  const std::string order = Lowercase(arguments.Get("--bit-order"));
  if (order != "lsb" && order != "msb") Refuse("--bit-order: %s is not lsb or msb", Quote(order));
  if (code.q() < 4) Refuse("--bit-order: a symbol of GF(%d) is not made of bits", code.q());
  return order == "lsb" ? BitOrder::kLowestFirst : BitOrder::kHighestFirst;
}

std::vector<double> Spelled(std::span<const Symbol> symbols, const Code& code,
                            std::optional<BitOrder> order) {
  if (!order) return {symbols.begin(), symbols.end()};
  const int bits = code.field().bits();
  std::vector<double> values;
  for (const Symbol symbol : symbols) {
    for (int i = 0; i < bits; ++i)
      values.push_back(symbol >> (order == BitOrder::kLowestFirst ? i : bits - 1 - i) & 1);
  }
  return values;
}

void CheckSymbols(const std::string& path, FrameReader& frames, int most) {
  for (size_t frame = 0; frame < frames.frames() && !frames.all_bits(); ++frame) {
    for (size_t i = 0; const double value : frames.Frame(frame)) {
      if (value < 0 || value > most || value != std::floor(value))
        Refuse("%s: value %d of frame %d, both from 0, is %g; it must be 0 to %d", path, i, frame,
               value, most);
      ++i;
    }
  }
}

void PrintNotes(const std::string& path, const FrameReader& frames) {
  for (const std::string& note : frames.Notes())
    std::cerr << Printable(path) << ": " << note << '\n';
}

}  // namespace subfloor
