#include <cmath>
#include <iostream>

#include "client/spec/flags.h"
#include "client/spec/load_code.h"
#include "common/code/encoder.h"
#include "common/code/sent_order.h"
#include "common/formats/frame_file.h"
#include "common/input_error.h"
#include "common/seeded_random.h"
#include "common/text/files.h"
#include "common/text/numbers.h"

namespace subfloor {
namespace {

NumericArray MessagesOf(const Arguments& arguments, const Code& code, size_t k) {
  if (!arguments.Has("--bits")) {
    const size_t frames =
        ParseInteger(arguments.Get("--frames", "1"), "--frames", 1,
                     static_cast<int64_t>(kMaxArrayNumbers / std::max(code.n(), code.sent())));
    SeededRandom random(ParseInteger(arguments.Get("--seed", "1"), "--seed", 0, INT64_MAX));
    NumericArray messages{frames, k, std::vector<double>(frames * k)};
    for (double& symbol : messages.values) symbol = random.Below(code.q());
    return messages;
  }
  if (arguments.Has("--frames") || arguments.Has("--seed"))
    Refuse("--frames and --seed are for random bits, and --bits gives them");
  const std::string path = arguments.Get("--bits");
  NumericArray messages = ParseFrames(path, ReadFile(path, kMaxFrameFileBytes), {k}, code.q() == 2);
  if (messages.rows > kMaxArrayNumbers / std::max(code.n(), code.sent()))
    Refuse("%s: its codewords would have more than the limit of %d symbols", path,
           kMaxArrayNumbers);
  for (size_t i = 0; i < messages.values.size(); ++i) {
    const double value = messages.values[i];
    if (value < 0 || value >= code.q() || value != std::floor(value))
      Refuse("%s: value %d of frame %d, both from 0, is %g; it must be 0 to %d", path, i % k, i / k,
             value, code.q() - 1);
  }
  return messages;
}

ExitStatus Encode(const Arguments& arguments) {
  const std::string output = arguments.Get("--output");
  if (arguments.Has("--output")) CheckWritable(output);
  const Code code = LoadCode(arguments);
  const Encoder encoder(code);
  if (encoder.information().empty())
    Refuse("the matrix has rank n = %d, so there is nothing to encode", code.n());
  const NumericArray messages = MessagesOf(arguments, code, encoder.information().size());
  const bool sent = arguments.Has("--sent");
  const SentOrder order(code);
  NumericArray words{messages.rows, static_cast<size_t>(sent ? code.sent() : code.n())};
  for (size_t frame = 0; frame < messages.rows; ++frame) {
    const std::span<const double> given =
        std::span(messages.values).subspan(frame * messages.columns, messages.columns);
    const std::vector<Symbol> word =
        encoder.Encode(std::vector<Symbol>(given.begin(), given.end()));
    for (int v = 0; v < code.n(); ++v) {
      if (!sent || order.PlaceOf(v) >= 0) words.values.push_back(word[v]);
    }
    for (size_t i = 0; sent && i < code.repeated().size(); ++i)
      words.values.push_back(word[code.repeated()[i]]);
  }
  const std::string bytes = FormatFrames(words, output, "bits");
  if (arguments.Has("--output")) {
    WriteFile(output, bytes);
  } else {
    std::cout << bytes;
  }
  return kExitDone;
}

}  // namespace

Command EncodeCommand() {
  return {"encode", "Encode given or random bits",
          CodeFlags() +
              Flags{{"--bits", "FILE",
                     "Frames of k bits or symbols, as text, CSV, .npy or .mat (default: random)"},
                    {"--frames", "N", "The number of random frames (default 1)"},
                    {"--seed", "N", "Picks the random bits (default 1)"},
                    {"--sent", "", "Write only what is sent, after puncturing and repetition"},
                    {"--output", "FILE",
                     "Write the codewords here, as .txt, .csv, .npy or .mat (default: print them)",
                     "", "-o"}},
          Encode};
}

}  // namespace subfloor
