#include "client/spec/load_frames.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <memory>

#include "common/formats/frames/hex_words.h"
#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// Those that the flags leave open, and that differ for this code.
std::vector<FrameLayout> LayoutsOf(const Arguments& arguments, const Code& code) {
  if (arguments.Has("--sent") && arguments.Has("--columns"))
    Refuse("give --sent or --columns, not both");
  const bool hard = arguments.Has("--bits");
  if (hard && code.q() == 3) Refuse("--bits: a symbol of GF(3) is not made of bits");
  const bool matched = code.rate_matched();
  std::vector<FrameLayout> layouts;
  for (const bool sent : {false, true}) {
    if (matched ? arguments.Has(sent ? "--columns" : "--sent") : sent) continue;
    if (!hard || code.q() == 2) layouts.push_back({sent});
    if (code.q() > 3)
      layouts.push_back({sent, true, BitOrderOf(arguments, code) == BitOrder::kHighestFirst});
  }
  return layouts;
}

// As in a frame that `replay` writes.
bool HasZerosWherePunctured(const Code& code, const FrameLayout& layout, FrameReader& file) {
  file.SetWidth(layout.Width(code));
  const std::span<const double> frame = file.Frame(0);
  const size_t values = layout.ValuesInSymbol(code);
  return !layout.sent && !code.punctured().empty() &&
         std::ranges::all_of(code.punctured(), [&](int v) {
           return std::ranges::count(frame.subspan(v * values, values), 0.0) ==
                  std::ssize(frame.first(values));
         });
}

FrameLayout ChooseLayout(const std::string& path, const Code& code,
                         std::vector<FrameLayout> layouts, FrameReader& file) {
  std::erase_if(layouts, [&](const FrameLayout& layout) {
    return std::ranges::count(file.widths(), layout.Width(code)) == 0;
  });
  if (layouts.front().sent != layouts.back().sent) {
    if (file.all_bits() || !HasZerosWherePunctured(code, layouts.front(), file)) {
      Refuse(
          "%s: its frames could hold the columns in order, or what was sent after puncturing and "
          "repetition; add --columns for the first, or --sent for the second",
          path);
    }
    std::erase_if(layouts, [](const FrameLayout& layout) { return layout.sent; });
  }
  if (layouts.size() > 1) {
    Refuse("%s: the list could be frames of %d or of %d values; put each frame on a line", path,
           layouts[0].Width(code), layouts[1].Width(code));
  }
  file.SetWidth(layouts[0].Width(code));
  return layouts[0];
}

double InRangeOf(const Arguments& arguments, const char* flag, const char* usual, double low,
                 double high) {
  const double value = ParseReal(arguments.Get(flag, usual), flag);
  if (value < low || value > high) Refuse("%s: %g is not in %g to %g", flag, value, low, high);
  return value;
}

// A pipe cannot be looked into twice.
bool SaysInSteps(const std::string& path) {
  constexpr size_t kLongestComment = 200;
  if (!std::filesystem::is_regular_file(path)) return false;
  InputStream input(path);
  const std::string_view line = Split(input.Peek(kLongestComment), "\n")[0];
  return line.starts_with('#') && line.find(kInWholeSteps) != std::string_view::npos;
}

void CheckWhole(const std::string& path, FrameReader& file) {
  for (size_t frame = 0; frame < file.frames(); ++frame) {
    for (size_t i = 0; const double value : file.Frame(frame)) {
      if (value != std::floor(value))
        Refuse("%s: value %d of frame %d, both from 0, is %g, and no whole step", path, i, frame,
               value);
      ++i;
    }
  }
}

std::array<double, 2> LlrsOfBits(const Arguments& arguments, const v1::ChannelSpec& receiver,
                                 double rber) {
  if (!arguments.Has("--bits") || arguments.Has("--rber") || receiver.llr_table().empty())
    return {std::log((1 - rber) / rber), -std::log((1 - rber) / rber)};
  if (receiver.llr_table_size() != 2) {
    Refuse("--bits: the decoder file's table has %d LLRs, and a bit has two values; give --rber",
           receiver.llr_table_size());
  }
  // The table of a cell goes by voltage, and either read may be that of a 0.
  const auto [least, most] = std::minmax({receiver.llr_table(0), receiver.llr_table(1)});
  return {most, least};
}

}  // namespace

Flags ReceivedFrameFlags() {
  return {
      {"--llrs", "FILE", "Frames of log P(0) / P(1), as text, CSV, .npy, .mat or .hex"},
      {"--bits", "FILE", "Frames of hard decisions, in place of LLRs"},
      {"--rber", "X", "With --bits: the rate of wrong bits, which sets their LLRs (default 0.01)"},
      {"--llr-scale", "X", "Multiply every LLR by this (default 1)"},
      {"--sent", "", "A frame holds what was sent, after puncturing and repetition"},
      {"--columns", "", "A frame holds every column (default: whichever of the two fits)"},
      BitOrderFlag(),
  };
}

GivenFrames LoadFrames(const Arguments& arguments, const Code& code, const DecoderSettings& decoder,
                       const v1::ChannelSpec& receiver) {
  const bool hard = arguments.Has("--bits");
  if (arguments.Has("--rber") && !hard) Refuse("--rber goes with --bits");
  const double rber = InRangeOf(arguments, "--rber", "0.01", 1e-30, 0.499);
  const std::string path = arguments.Get(hard ? "--bits" : "--llrs");
  const bool in_steps =
      !hard && (arguments.Has("--integers") || IsHexPath(path) || SaysInSteps(path));
  if (in_steps && (!decoder.fixed || code.q() > 2))
    Refuse("%s: its whole steps need a binary code and a decoder in fixed point", path);
  double scale = InRangeOf(arguments, "--llr-scale", "1", 1e-3, 1e3);
  // Whole steps are what the decoder itself is given.
  if (in_steps) scale *= decoder.fixed->step();
  if (!in_steps && receiver.has_llr_scale() && !arguments.Has("--llr-scale")) {
    scale = receiver.llr_scale();
    std::cerr << absl::StrFormat(
        "The decoder file multiplies the LLRs by %g. Add --llr-scale 1 if they have had that, as "
        "those from `replay` have.\n",
        scale);
  }
  const std::vector<FrameLayout> layouts = LayoutsOf(arguments, code);
  FrameShape shape{.symbols = hard, .digits = hard};
  if (in_steps)
    shape.word_bits =
        decoder.FormatOf(decoder.channel_bits).integer_bits + decoder.fixed->fraction_bits;
  for (const FrameLayout& layout : layouts) {
    if (std::ranges::count(shape.widths, layout.Width(code)) == 0)
      shape.widths.push_back(layout.Width(code));
  }
  const auto file = std::make_shared<FrameReader>(path, shape);
  const FrameLayout layout = ChooseLayout(path, code, layouts, *file);
  if (hard) CheckSymbols(path, *file, 1);
  if (in_steps) CheckWhole(path, *file);
  PrintNotes(path, *file);
  if (!hard && file->all_bits()) {
    std::cerr << Printable(path)
              << ": warning: every LLR is 0 or 1; if these are hard decisions, use --bits\n";
  }
  if (layout.by_bit && !arguments.Has("--bit-order")) {
    std::cerr
        << Printable(path)
        << ": each symbol's lowest bit was taken to come first; --bit-order msb reverses that\n";
  }
  const std::array<double, 2> of_bit = LlrsOfBits(arguments, receiver, rber);
  return {layout, file->frames(), [=, llrs = std::vector<double>()](size_t frame) mutable {
            llrs.clear();
            for (const double value : file->Frame(frame))
              llrs.push_back(scale * (hard ? of_bit[value != 0 ? 1 : 0] : value));
            return std::span<const double>(llrs);
          }};
}

}  // namespace subfloor
