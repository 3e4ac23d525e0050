#include "common/formats/frames/hex_words.h"

#include <absl/strings/str_format.h>
#include <charconv>
#include <cmath>
#include <utility>

#include "common/input_error.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

class HexReader {
 public:
  HexReader(const std::string& path, int bits) : path_(path), bits_(bits) {}

  void Take(char c) {
    const char last = std::exchange(last_, c);
    if (comment_ != 0) {
      if (comment_ == '/' ? c == '\n' : last == '*' && c == '/') comment_ = last_ = 0;
    } else if (last == '/') {
      if (c != '/' && c != '*') Refuse("%s:%d: a comment starts with // or /*", path_, line_);
      comment_ = c;
      last_ = 0;
    } else if (c == '/' || c == ' ' || c == '\t' || c == '\r' || c == '\n') {
      EndWord();
    } else if (c != '_' && word_.size() < kLongestWord) {
      word_ += c;
    }
    line_ += c == '\n' ? 1 : 0;
  }

  FrameTable Finish() {
    Take('\n');
    if (comment_ != 0) Refuse("%s: ends inside a comment", path_);
    table_.rows = 1;
    return std::move(table_);
  }

 private:
  // Far too long to be valid, however many zeros lead.
  static constexpr size_t kLongestWord = 40;

  void EndWord() {
    const std::string word = std::exchange(word_, "");
    if (word.empty()) return;
    const bool address = word[0] == '@';
    uint64_t value = 0;
    const char* end = word.data() + word.size();
    const auto parsed = std::from_chars(word.data() + (address ? 1 : 0), end, value, 16);
    if (parsed.ec != std::errc() || parsed.ptr != end || word.size() == kLongestWord)
      Refuse("%s:%d: %s is no hexadecimal word", path_, line_, Quote(word));
    if (address) {
      if (value != table_.columns)
        Refuse("%s:%d: the address %s is not that of the next word", path_, line_, Quote(word));
      return;
    }
    if (bits_ > 0 && value >> bits_ != 0)
      Refuse("%s:%d: %s does not fit in a word of %d bits", path_, line_, Quote(word), bits_);
    const bool negative = bits_ > 0 && value >> (bits_ - 1) != 0;
    const double number = static_cast<double>(value) - (negative ? std::ldexp(1, bits_) : 0);
    table_.numbers.Append({&number, 1});
    ++table_.columns;
  }

  const std::string& path_;
  int bits_;
  FrameTable table_;
  std::string word_;
  int64_t line_ = 1;
  char last_ = 0;
  char comment_ = 0;  // The second character of the one that is open.
};

}  // namespace

bool IsHexPath(const std::string& path) {
  std::string name = Lowercase(path);
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  return name.ends_with(".hex") || name.ends_with(".mem");
}

void AppendHexWords(std::span<const double> values, int bits, std::string& text) {
  for (const double value : values) {
    absl::StrAppendFormat(&text, "%0*x\n", (bits + 3) / 4,
                          static_cast<int64_t>(value) & ((int64_t{1} << bits) - 1));
  }
}

FrameTable ReadHexWords(InputStream& input, int bits) {
  HexReader reader(input.path(), bits);
  for (std::string piece; !(piece = input.ReadText()).empty();) {
    for (const char c : piece) reader.Take(c);
  }
  return reader.Finish();
}

}  // namespace subfloor
