#include "common/formats/frame_file.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <algorithm>
#include <cmath>

#include "common/arrays/mat_file.h"
#include "common/arrays/npy.h"
#include "common/input_error.h"
#include "common/text/files.h"
#include "common/text/gzip.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// A filler bit's LLR is often infinite.
std::optional<double> ToLlr(std::string_view token) {
  const std::string word =
      Lowercase(token.substr(token.starts_with('-') || token.starts_with('+') ? 1 : 0));
  if (word == "inf" || word == "infinity") return token[0] == '-' ? -HUGE_VAL : HUGE_VAL;
  return ToReal(token);
}

// Commas part the values, unless semicolons or tabs do.
std::vector<std::string> TokensOfLine(std::string_view line, bool decimal_comma) {
  std::vector<std::string> tokens;
  std::vector<std::string_view> cells = Split(line, decimal_comma ? ";\t" : ",;");
  for (size_t i = 0; i < cells.size(); ++i) {
    const size_t before = tokens.size();
    for (const std::string_view token : Split(cells[i], " \t\f[]\"")) {
      if (!token.empty()) std::ranges::replace(tokens.emplace_back(token), ',', '.');
    }
    if (tokens.size() == before) tokens.emplace_back();
  }
  while (!tokens.empty() && tokens.back().empty()) tokens.pop_back();
  return tokens;
}

NumericArray ParseFrameText(const std::string& name, const std::string& text, bool digits) {
  if (text.find('\0') != std::string::npos)
    Refuse("%s: is neither text nor a .npy or .mat file", name);
  NumericArray array;
  int number = 0;
  for (std::string_view line : Split(text, "\n")) {
    ++number;
    line = Trim(line.substr(0, line.find_first_of("#%")));
    const bool decimal_comma = line.find(',') != std::string_view::npos &&
                               line.find(", ") == std::string_view::npos &&
                               line.find_first_of(";\t") < line.find_last_of("0123456789");
    const std::vector<std::string> tokens = TokensOfLine(line, decimal_comma);
    const auto is_number = [](const std::string& token) {
      return ToLlr(token).has_value() || Lowercase(token) == "nan";
    };
    if (tokens.empty() || (array.rows == 0 && std::ranges::none_of(tokens, is_number))) continue;
    const size_t before = array.values.size();
    for (const std::string& token : tokens) {
      if (digits && !token.empty() && token.find_first_not_of("01") == std::string::npos) {
        for (const char digit : token) array.values.push_back(digit - '0');
        continue;
      }
      const std::optional<double> value = ToLlr(token);
      if (!value)
        Refuse("%s:%d: %s", name, number,
               token.empty() ? "a cell is empty" : Quote(token) + " is not a number");
      array.values.push_back(*value);
    }
    if (array.rows++ == 0) array.columns = array.values.size();
    if (array.values.size() - before != array.columns)
      Refuse("%s:%d: has %d values, and the lines before have %d", name, number,
             array.values.size() - before, array.columns);
    if (array.values.size() > kMaxArrayNumbers)
      Refuse("%s: has more than the limit of %d numbers", name, kMaxArrayNumbers);
  }
  // pandas heads the columns with their numbers. A short frame might be those by chance.
  bool numbered = array.rows > 1 && array.columns > 8;
  for (size_t i = 0; numbered && i < array.columns; ++i)
    numbered = array.values[i] == static_cast<double>(i);
  if (numbered) {
    array.values.erase(array.values.begin(),
                       array.values.begin() + static_cast<ptrdiff_t>(array.columns));
    --array.rows;
  }
  return array;
}

bool HoldsFrames(const NumericArray& array, size_t width) {
  return array.columns == width || array.rows == width ||
         (std::min(array.rows, array.columns) == 1 && array.rows * array.columns % width == 0);
}

NumericArray FramesOfMat(const std::string& name, std::string_view bytes,
                         const std::vector<size_t>& widths) {
  MatVariables variables = ParseMatFile(name, bytes);
  if (variables.size() > 1) {
    std::erase_if(variables, [&](const auto& entry) {
      return entry.second.sparse || entry.first == "H" ||
             std::ranges::none_of(
                 widths, [&](size_t width) { return HoldsFrames(entry.second.array, width); });
    });
  }
  if (variables.size() != 1) {
    Refuse("%s: %d of its variables have frames of %s values; save the one to use alone", name,
           variables.size(), absl::StrJoin(widths, " or "));
  }
  auto& [chosen, variable] = *variables.begin();
  if (variable.sparse || !variable.fault.empty())
    Refuse("%s: %s %s", name, chosen, variable.sparse ? "is sparse" : variable.fault);
  return std::move(variable.array);
}

}  // namespace

NumericArray ParseFrames(const std::string& name, std::string_view bytes,
                         const std::vector<size_t>& widths, bool digits) {
  const std::string unpacked = IsGzip(bytes) ? Gunzip(name, bytes, kMaxFrameFileBytes) : "";
  if (IsGzip(bytes)) bytes = unpacked;
  NumericArray array;
  if (LooksLikeNpy(bytes)) {
    array = ParseNpy(name, bytes);
  } else {
    array = LooksLikeMat(bytes) ? FramesOfMat(name, bytes, widths)
                                : ParseFrameText(name, DecodeText(bytes), digits);
  }
  if (array.values.empty()) Refuse("%s: holds no numbers", name);
  if (std::ranges::any_of(array.values, [](double value) { return std::isnan(value); }))
    Refuse("%s: holds a NaN", name);
  if (std::ranges::count(widths, array.columns) > 0) return array;
  if (std::ranges::count(widths, array.rows) > 0) return Transposed(array);
  for (const size_t width : widths) {
    if (HoldsFrames(array, width))
      return {array.values.size() / width, width, std::move(array.values)};
  }
  Refuse("%s: has %d x %d values, and a frame of this code has %s", name, array.rows, array.columns,
         absl::StrJoin(widths, " or "));
}

std::string FormatFrames(const NumericArray& frames, const std::string& name,
                         const std::string& variable, const std::string& comment) {
  const std::string lower = Lowercase(name);
  if (lower.ends_with(".gz"))
    return Gzip(FormatFrames(frames, name.substr(0, name.size() - 3), variable, comment));
  if (lower.ends_with(".npy")) return FormatNpy(frames, variable == "bits");
  if (lower.ends_with(".mat")) return FormatMatFile({{variable, {frames}}});
  for (const char* ending : {".npz", ".json", ".xlsx", ".xls", ".bin", ".h5", ".pkl"}) {
    if (lower.ends_with(ending))
      Refuse("%s: frames are written as .txt, .csv, .npy or .mat, and not as %s", name, ending);
  }
  const bool csv = lower.ends_with(".csv");
  std::string text = comment.empty() || csv ? "" : "# " + comment + "\n";
  for (size_t i = 0; i < frames.values.size(); ++i) {
    text += FormatExactly(frames.values[i]);
    text += (i + 1) % frames.columns == 0 ? '\n' : (csv ? ',' : ' ');
  }
  return text;
}

}  // namespace subfloor
