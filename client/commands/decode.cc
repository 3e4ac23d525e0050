#include <iostream>

#include "client/session/plugins.h"
#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "client/spec/load_code.h"
#include "common/formats/frame_file.h"
#include "common/input_error.h"
#include "common/report/text/json.h"
#include "common/report/text/rates.h"
#include "common/text/files.h"
#include "common/wire/experiment.h"
#include "common/wire/messages/enum_names.h"
#include "common/wire/tally.h"
#include "worker/simulate/given_frames.h"

namespace subfloor {
namespace {

// There is no word sent, so there is nothing to count.
Flags FlagsOfDecoding() {
  Flags flags = DecoderFlags();
  std::erase_if(flags, [](const Flag& flag) {
    return flag.name == "--count" || flag.name == "--information";
  });
  return flags;
}

DecoderSettings GivenDecoder(const Arguments& arguments, const Code& code) {
  v1::SimulateSpec spec;
  ApplyFlags(FlagsOfDecoding(), arguments, spec);
  NamePlugin(arguments, spec);
  DecoderSettings settings = DecoderOf(spec.decoder());
  CheckDecoder(settings, code);
  if (settings.window && arguments.Has("--trace"))
    Refuse("--trace: a sliding window has no beliefs for the whole frame");
  LoadPlugin(arguments);
  return settings;
}

v1::Decoding DecodingOf(const Code& code, const std::vector<GivenOutcome>& outcomes) {
  Classifier classifier(code);
  v1::Decoding decoding;
  for (const auto& [iterations, decisions, trap] : outcomes) {
    v1::Decoding::Frame& frame = *decoding.add_frames();
    frame.set_iterations(iterations);
    frame.set_unsatisfied(classifier.Analyse(decisions).set_class.b);
    frame.set_codeword(frame.unsatisfied() == 0);
    frame.set_weight(static_cast<int>(decisions.size()));
    if (trap) *frame.mutable_set_class() = ClassMessage(trap->set_class);
  }
  return decoding;
}

std::string FormatDecoding(const v1::Decoding& decoding) {
  constexpr int kMostRows = 20;
  Table table({"frame", "iterations", "unsatisfied", "weight", "<set, if the zero word was sent"});
  int codewords = 0;
  for (int i = 0, rows = 0; i < decoding.frames_size(); ++i) {
    const v1::Decoding::Frame& frame = decoding.frames(i);
    codewords += frame.codeword() ? 1 : 0;
    if ((frame.codeword() && decoding.frames_size() > kMostRows) || ++rows > kMostRows) continue;
    table.Add({std::to_string(i), std::to_string(frame.iterations()),
               std::to_string(frame.unsatisfied()), std::to_string(frame.weight()),
               !frame.codeword() && frame.set_class().a() > 0
                   ? EnumName(frame.set_class().kind()) + " " + FormatSizes(frame.set_class())
                   : ""});
  }
  return table.Format() +
         absl::StrFormat("\n%d of %d frames ended on a codeword.%s\n", codewords,
                         decoding.frames_size(),
                         decoding.frames_size() > kMostRows ? " --json lists them all." : "");
}

ExitStatus Decode(const Arguments& arguments) {
  if (!arguments.Has("--llrs")) Refuse("decode needs --llrs FILE");
  for (const char* flag : {"--output", "--trace"}) {
    if (!arguments.Has(flag)) continue;
    CheckWritable(arguments.Get(flag));
    FormatFrames({}, arguments.Get(flag), "bits");
  }
  const Code code = LoadCode(arguments);
  const DecoderSettings settings = GivenDecoder(arguments, code);
  const std::string path = arguments.Get("--llrs");
  const NumericArray llrs =
      ParseFrames(path, ReadFile(path, kMaxFrameFileBytes), FrameWidths(code), false);

  NumericArray trace{0, 2 + FrameWidths(code)[0]};
  std::vector<int> iterations(llrs.rows);
  std::function<void(size_t, std::span<const double>)> add_beliefs =
      [&](size_t frame, std::span<const double> beliefs) {
        if (++trace.rows * trace.columns > kMaxArrayNumbers)
          Refuse("--trace: would have more than the limit of %d numbers", kMaxArrayNumbers);
        trace.values.push_back(static_cast<double>(frame));
        trace.values.push_back(++iterations[frame]);
        trace.values.insert(trace.values.end(), beliefs.begin(), beliefs.end());
      };
  if (!arguments.Has("--trace")) add_beliefs = nullptr;
  const std::vector<GivenOutcome> outcomes = DecodeGiven(code, settings, llrs, add_beliefs);

  if (const std::string output = arguments.Get("--output"); !output.empty()) {
    NumericArray words{llrs.rows, static_cast<size_t>(code.n()),
                       std::vector<double>(llrs.rows * code.n())};
    for (size_t frame = 0; frame < llrs.rows; ++frame) {
      for (const auto& [variable, value] : outcomes[frame].decisions)
        words.values[frame * words.columns + variable] = value;
    }
    WriteFile(output, FormatFrames(words, output, "bits"));
  }
  if (const std::string output = arguments.Get("--trace"); !output.empty())
    WriteFile(output, FormatFrames(trace, output, "trace",
                                   "frame, iteration, and then each belief as log P(0) / P(x)"));
  const v1::Decoding decoding = DecodingOf(code, outcomes);
  std::cout << (arguments.Has("--json") ? ToJson(decoding) : FormatDecoding(decoding));
  return kExitDone;
}

}  // namespace

Command DecodeCommand() {
  return {"decode", "Decode your own LLRs",
          CodeFlags() +
              Flags{{"--llrs", "FILE", "Frames of log P(0) / P(1), as text, CSV, .npy or .mat"}} +
              FlagsOfDecoding() + PluginFlags() +
              Flags{{"--output", "FILE", "Write the decisions here, as .txt, .csv, .npy or .mat",
                     "", "-o"},
                    {"--trace", "FILE", "Write the beliefs after each iteration here, likewise"},
                    {"--json", "", "Print the result as JSON"}},
          Decode};
}

}  // namespace subfloor
