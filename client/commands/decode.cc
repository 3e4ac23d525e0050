#include <algorithm>
#include <iostream>

#include "client/session/interrupt.h"
#include "client/session/plugins.h"
#include "client/session/progress_line.h"
#include "client/session/test_vectors.h"
#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "client/spec/load_code.h"
#include "client/spec/load_decoder.h"
#include "client/spec/load_frames.h"
#include "common/code/encoder.h"
#include "common/formats/frames/frame_writer.h"
#include "common/input_error.h"
#include "common/report/text/json.h"
#include "common/report/text/rates.h"
#include "common/stop_scope.h"
#include "common/wire/experiment.h"
#include "common/wire/messages/enum_names.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

v1::SimulateSpec GivenSpec(const Arguments& arguments) {
  v1::SimulateSpec spec;
  ApplyFlags(DecoderFlags(), arguments, spec);
  LoadDecoders(spec);
  NamePlugin(arguments, spec);
  return spec;
}

DecoderSettings GivenDecoder(const Arguments& arguments, const v1::SimulateSpec& spec,
                             const Code& code) {
  if (arguments.Has("--outer-t"))
    Refuse("--outer-t: decode counts no errors, since it does not know the word sent");
  DecoderSettings settings = DecoderOf(spec.decoder());
  settings.outer_t = 0;  // A decoder file may have one.
  CheckDecoder(settings, code);
  if (spec.decoder().count() == v1::DecoderSpec::INFORMATION && settings.counted.empty())
    settings.counted = Encoder(code).information();
  LoadPlugin(arguments);
  return settings;
}

// Prints how the frames ended, and holds few of them at a time.
class DecodingReport {
 public:
  // A frame's weight is that of the `counted` columns, or of all if there are none.
  DecodingReport(const Code& code, std::vector<int> counted, size_t frames, bool json)
      : classifier_(code), counted_(std::move(counted)), frames_(frames), json_(json) {}

  void Add(const GivenOutcome& outcome) {
    v1::Decoding::Frame frame;
    frame.set_iterations(outcome.iterations);
    frame.set_unsatisfied(classifier_.Analyse(outcome.decisions).set_class.b);
    frame.set_codeword(frame.unsatisfied() == 0);
    frame.set_weight(static_cast<int>(std::ranges::count_if(outcome.decisions, [&](const auto& of) {
      return counted_.empty() || std::ranges::binary_search(counted_, of.variable);
    })));
    if (outcome.trap) *frame.mutable_set_class() = ClassMessage(outcome.trap->set_class);
    codewords_ += frame.codeword() ? 1 : 0;
    if (json_) {
      *unprinted_.add_frames() = frame;
      if (unprinted_.frames_size() == kFramesInPiece && added_ + 1 < frames_) PrintPiece(false);
    } else if ((!frame.codeword() || frames_ <= kMostRows) && ++rows_ <= kMostRows) {
      table_.Add({std::to_string(added_), std::to_string(frame.iterations()),
                  std::to_string(frame.unsatisfied()), std::to_string(frame.weight()),
                  !frame.codeword() && frame.set_class().a() > 0
                      ? EnumName(frame.set_class().kind()) + " " + FormatSizes(frame.set_class())
                      : ""});
    }
    ++added_;
  }

  size_t added() const { return added_; }

  void Finish() {
    if (json_) return PrintPiece(true);
    std::cout << table_.Format()
              << absl::StrFormat("\n%d of %d frames ended on a codeword.%s\n", codewords_, frames_,
                                 frames_ > kMostRows ? " --json lists them all." : "");
  }

 private:
  static constexpr size_t kMostRows = 20;
  static constexpr int kFramesInPiece = 1000;

  // The message is one list, so its pieces are joined inside the brackets.
  void PrintPiece(bool last) {
    const std::string json = ToJson(unprinted_);
    const size_t begin = added_ < kFramesInPiece ? 0 : json.find('[') + 1;
    const size_t end = last ? json.size() : json.rfind('}', json.rfind(']')) + 1;
    std::cout << json.substr(begin, end - begin) << (last ? "" : ",");
    unprinted_.Clear();
  }

  Classifier classifier_;
  std::vector<int> counted_;
  size_t frames_;
  bool json_;
  size_t added_ = 0;
  size_t codewords_ = 0;
  size_t rows_ = 0;
  v1::Decoding unprinted_;
  Table table_{{"frame", "iterations", "unsatisfied", "weight", "<set, if the zero word was sent"}};
};

ExitStatus Decode(const Arguments& arguments) {
  if (arguments.Has("--llrs") == arguments.Has("--bits"))
    Refuse("decode needs --llrs FILE or --bits FILE, and not both");
  if (arguments.Has("--output")) FrameWriter::CheckPath(arguments.Get("--output"));
  const Code code = LoadCode(arguments);
  const std::optional<BitOrder> order = BitOrderOf(arguments, code);
  const v1::SimulateSpec spec = GivenSpec(arguments);
  DecoderSettings settings = GivenDecoder(arguments, spec, code);
  const TestVectors vectors(arguments, code, settings);
  const GivenFrames frames = LoadFrames(arguments, code, settings, spec.channel());
  DecodingReport report(code, std::exchange(settings.counted, {}), frames.count,
                        arguments.Has("--json"));

  const StopScope scope(CatchInterrupts().get_token());
  std::optional<FrameWriter> words;
  if (arguments.Has("--output")) {
    const size_t width = static_cast<size_t>(code.n()) * (order ? code.field().bits() : 1);
    words.emplace(arguments.Get("--output"),
                  FrameWriter::Contents{frames.count, width, true, "bits", "",
                                        order ? 1 : code.field().bits()});
  }
  size_t iterations = 0;
  {
    ProgressLine progress;
    const auto take = [&](const GivenOutcome& outcome) {
      progress.Show("decoding", report.added(), frames.count);
      report.Add(outcome);
      iterations += outcome.iterations;
      if (!words) return;
      std::vector<Symbol> word(code.n());
      for (const auto& [variable, value] : outcome.decisions) word[variable] = value;
      words->Add(Spelled(word, code, order));
    };
    DecodeGiven(code, settings, frames, take, {}, CatchInterrupts().get_token());
  }
  if (words) words->Finish();
  vectors.WriteTraces(frames, iterations);
  report.Finish();
  return kExitDone;
}

}  // namespace

Command DecodeCommand() {
  return {"decode", "Decode your own LLRs or bits",
          CodeFlags() + ReceivedFrameFlags() + DecoderFlags() + PluginFlags() +
              Flags{{"--output", "FILE",
                     "Write the decisions here, as .txt, .csv, .npy, .mat or .hex", "", "-o"}} +
              TestVectorFlags() + Flags{{"--json", "", "Print the result as JSON"}},
          Decode};
}

}  // namespace subfloor
