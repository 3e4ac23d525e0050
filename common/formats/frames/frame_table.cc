#include "common/formats/frames/frame_table.h"

#include <absl/strings/str_join.h>
#include <algorithm>

#include "common/arrays/mat_file.h"
#include "common/formats/frames/frame_text.h"
#include "common/formats/frames/hex_words.h"
#include "common/input_error.h"

namespace subfloor {
namespace {

// No header is longer.
constexpr size_t kHeadBytes = 1 << 16;

FrameTable TableOfNpy(InputStream& input) {
  const NpyHeader header = ParseNpyHeader(input.path(), input.Peek(kHeadBytes));
  FrameTable table{.numbers = input.IsPlainFile()
                                  ? NumberFile(header.type, input.path(), header.bytes)
                                  : NumberFile(header.type),
                   .rows = header.rows,
                   .columns = header.columns,
                   .by_column = header.by_column};
  input.Skip(header.bytes);
  for (std::string piece; !input.IsPlainFile() && !(piece = input.Read()).empty();)
    table.numbers.AppendBytes(piece);
  header.CheckLength(input.path(), table.numbers.bytes());
  return table;
}

bool HoldsFrames(const NumericArray& array, size_t width) {
  return array.columns == width || array.rows == width ||
         (std::min(array.rows, array.columns) == 1 && array.rows * array.columns % width == 0);
}

// libmatio reads a variable whole.
FrameTable TableOfMat(InputStream& input, const std::vector<size_t>& widths) {
  constexpr size_t kMostBytes = size_t{1} << 30;
  const std::string& name = input.path();
  std::string bytes;
  for (std::string piece; !(piece = input.Read()).empty();) {
    if ((bytes += piece).size() > kMostBytes)
      Refuse("%s: is larger than the limit of %d MiB; use .npy or text", name, kMostBytes >> 20);
  }
  if (!LooksLikeMat(bytes)) Refuse("%s: is neither text nor a .npy or .mat file", name);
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
  const auto& [chosen, variable] = *variables.begin();
  if (variable.sparse || !variable.fault.empty())
    Refuse("%s: %s %s", name, chosen, variable.sparse ? "is sparse" : variable.fault);
  FrameTable table{.rows = variable.array.rows, .columns = variable.array.columns};
  for (size_t row = 0; row < table.rows; ++row)
    table.numbers.Append(
        std::span(variable.array.values).subspan(row * table.columns, table.columns));
  return table;
}

}  // namespace

FrameTable ReadFrameTable(InputStream& input, const FrameShape& shape) {
  if (shape.word_bits > 0 && IsHexPath(input.path())) return ReadHexWords(input, shape.word_bits);
  const std::string_view head = input.Peek(kHeadBytes);
  // Bits and symbols may also be plain text under such a name.
  if (head.starts_with("//") && shape.symbols && IsHexPath(input.path()))
    return ReadHexWords(input, 0);
  if (LooksLikeNpy(head)) return TableOfNpy(input);
  // Text has no three zero bytes in a row, even as UTF-16.
  const bool binary = head.find(std::string_view("\0\0\0", 3)) != std::string_view::npos;
  return binary || LooksLikeMat(head) ? TableOfMat(input, shape.widths)
                                      : ReadFrameText(input, shape);
}

}  // namespace subfloor
