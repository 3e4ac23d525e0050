#include <algorithm>

#include "client/session/interrupt.h"
#include "client/session/progress_line.h"
#include "client/spec/flags.h"
#include "client/spec/frame_flags.h"
#include "client/spec/load_code.h"
#include "common/channel/qam.h"
#include "common/code/encoder.h"
#include "common/formats/frames/frame_writer.h"
#include "common/input_error.h"
#include "common/seeded_random.h"
#include "common/stop_scope.h"
#include "common/text/numbers.h"

namespace subfloor {
namespace {

// Those of a file, or random ones.
class Messages {
 public:
  Messages(const Arguments& arguments, const Code& code, size_t k, std::optional<BitOrder> order)
      : code_(code),
        order_(order),
        symbols_(k),
        count_(ParseInteger(arguments.Get("--frames", "1"), "--frames", 1, kMostFrames)),
        random_(ParseInteger(arguments.Get("--seed", "1"), "--seed", 0, INT64_MAX)) {
    if (!arguments.Has("--bits")) return;
    if (arguments.Has("--frames") || arguments.Has("--seed"))
      Refuse("--frames and --seed are for random bits, and --bits gives them");
    Open(arguments.Get("--bits"));
  }

  size_t count() const { return count_; }

  const std::vector<Symbol>& Get(size_t frame) {
    if (!file_) {
      for (Symbol& symbol : symbols_) symbol = random_.Below(code_.q());
      return symbols_;
    }
    const std::span<const double> values = file_->Frame(frame);
    const size_t digits = values.size() / symbols_.size();
    std::ranges::fill(symbols_, 0);
    for (size_t i = 0; i < values.size(); ++i) {
      const size_t bit = order_ == BitOrder::kHighestFirst ? digits - 1 - i % digits : i % digits;
      symbols_[i / digits] |= static_cast<int>(values[i]) << bit;
    }
    return symbols_;
  }

 private:
  static constexpr int64_t kMostFrames = 1'000'000'000;

  void Open(const std::string& path) {
    const size_t k = symbols_.size();
    const size_t in_bits = k * code_.field().digits();
    FrameShape shape{{k}, true, code_.q() == 2};
    if (in_bits > k) shape.widths.push_back(in_bits);
    file_.emplace(path, shape);
    if (!file_->all_bits() && in_bits > k) {
      file_->Rearrange(path, {{k}, true});
    } else if (in_bits > k && std::ranges::count(file_->widths(), in_bits) > 0) {
      if (!order_) {
        Refuse(
            "%s: holds bits, %d for each symbol; add --bit-order lsb or msb to say which comes "
            "first, or put each frame of %d symbols on a line",
            path, in_bits / k, k);
      }
      file_->SetWidth(in_bits);
    }
    CheckSymbols(path, *file_, code_.q() - 1);
    PrintNotes(path, *file_);
    count_ = file_->frames();
  }

  const Code& code_;
  std::optional<BitOrder> order_;
  std::vector<Symbol> symbols_;
  size_t count_;
  SeededRandom random_;
  std::optional<FrameReader> file_;
};

// The bits in a symbol, or 0 without the flag.
int ModulationOf(const Arguments& arguments, const Code& code) {
  if (!arguments.Has("--modulation")) return 0;
  if (code.q() == 3) Refuse("--modulation: it carries bits, and a code over GF(3) has none");
  return BitsOfModulation(arguments.Get("--modulation"), "--modulation");
}

ExitStatus Encode(const Arguments& arguments) {
  if (arguments.Has("--output")) FrameWriter::CheckPath(arguments.Get("--output"));
  const Code code = LoadCode(arguments);
  const std::optional<BitOrder> bit_order = BitOrderOf(arguments, code);
  const Encoder encoder(code);
  if (encoder.information().empty())
    Refuse("the matrix has rank n = %d, so there is nothing to encode", code.n());
  Messages messages(arguments, code, encoder.information().size(), bit_order);
  const int modulation = ModulationOf(arguments, code);
  const std::vector<int> sent = code.SentVariables();
  const auto written = [&](const std::vector<Symbol>& word) {
    if (modulation > 0) return Modulate(code, word, modulation);
    if (!arguments.Has("--sent")) return Spelled(word, code, bit_order);
    std::vector<Symbol> symbols(sent.size());
    for (size_t i = 0; i < sent.size(); ++i) symbols[i] = word[sent[i]];
    return Spelled(symbols, code, bit_order);
  };
  const size_t width = written(std::vector<Symbol>(code.n())).size();

  const StopScope scope(CatchInterrupts().get_token());
  FrameWriter writer(arguments.Get("--output"),
                     modulation > 0
                         ? FrameWriter::Contents{messages.count(), width, false, "symbols"}
                         : FrameWriter::Contents{messages.count(), width, true, "bits", "",
                                                 bit_order ? 1 : code.field().bits()});
  ProgressLine progress;
  for (size_t frame = 0; frame < messages.count(); ++frame) {
    ThrowIfStopped();
    if (arguments.Has("--output")) progress.Show("encoding", frame, messages.count());
    writer.Add(written(encoder.Encode(messages.Get(frame))));
  }
  writer.Finish();
  return kExitDone;
}

}  // namespace

Command EncodeCommand() {
  return {
      "encode", "Encode given or random bits",
      CodeFlags() +
          Flags{
              {"--bits", "FILE",
               "Frames of k bits or symbols, as text, CSV, .npy or .mat (default: random)"},
              {"--frames", "N", "The number of random frames (default 1)"},
              {"--seed", "N", "Picks the random bits (default 1)"},
              {"--sent", "", "Write only what is sent, after puncturing and repetition"},
              {"--modulation", "NAME",
               "Write the points that are sent, as I and Q in turn: qpsk, 16qam, 64qam or 256qam"},
              BitOrderFlag(),
              {"--output", "FILE",
               "Write the codewords here, as .txt, .csv, .npy, .mat or .hex (default: print them)",
               "", "-o"}},
      Encode};
}

}  // namespace subfloor
