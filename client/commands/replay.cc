#include <algorithm>
#include <cstring>
#include <iostream>

#include "client/session/connection.h"
#include "client/session/plugins.h"
#include "client/session/test_vectors.h"
#include "client/spec/flags.h"
#include "common/code/encoder.h"
#include "common/formats/frames/frame_writer.h"
#include "common/input_error.h"
#include "common/report/text/json.h"
#include "common/report/text/rates.h"
#include "common/report/text/table.h"
#include "common/text/gzip.h"
#include "common/text/numbers.h"
#include "common/wire/messages/enum_names.h"
#include "common/wire/messages/nested.h"
#include "common/wire/tally.h"
#include "worker/plugin/codeword_keys.h"
#include "worker/plugin/plugin_decoder.h"
#include "worker/simulate/given_frames.h"
#include "worker/simulate/retries.h"
#include "worker/tasks/tasks.h"

namespace subfloor {
namespace {

constexpr std::array kVectorFlags = {"--output", "--codeword", "--trace", "--messages"};

v1::Failure FindFailure(Connection& connection, const std::string& id, uint32_t number) {
  const v1::FailureList list = connection.Failures(id, number, 1);
  if (list.total() == 0) Refuse("job %s has no stored failures", id);
  if (list.failures().empty()) {
    Refuse("--failure: job %s has failures 0 to %d, not %d", id, list.total() - 1, number);
  }
  if (list.failures(0).number() != number)
    Refuse("--failure: the upgrade of the store did not find failure %d of job %s", number, id);
  return list.failures(0);
}

FrameInput StoredInput(const Code& code, const Experiment& experiment,
                       const v1::FailedFrame& stored) {
  if (!stored.biased()) {
    const std::unique_ptr<FrameSampler> sampler = MakeSampler(code, experiment);
    sampler->Draw(stored.frame());
    return InputOf(code, experiment, *sampler);
  }
  FrameInput input(InputBytes(code, experiment));
  const std::string bytes = Gunzip("the stored frame", stored.input(), input.size());
  if (bytes.size() != input.size())
    throw std::runtime_error("the stored frame does not fit its code");
  std::memcpy(input.data(), bytes.data(), bytes.size());
  return input;
}

// A stored input can be decoded by any kernel, but only its own draws a numbered frame again.
v1::Experiment ForThisKernel(const v1::Failure& failure) {
  v1::Experiment experiment = failure.experiment();
  if (failure.failed().biased()) experiment.set_kernel_version(kKernelVersion);
  return experiment;
}

void AddSteps(const Code& code, FrameTrace trace, v1::Replay& replay) {
  const v1::FailedFrame& stored = replay.failure().failed();
  if (!trace.trap || trace.trap->set_class != ClassOf(stored.set_class()) ||
      std::ssize(trace.iterations) != stored.iterations()) {
    const int recorded_by = replay.failure().experiment().kernel_version();
    if (!replay.failure().experiment().decoder().plugin().empty()) {
      throw std::runtime_error(
          "the plug-in did not fail on this frame as it did in the job, so it is not "
          "deterministic, or depends on a file that has changed; the job's figures are in doubt");
    }
    if (recorded_by == kKernelVersion)
      throw std::runtime_error("the frame did not fail as it was recorded to; please report this");
    std::cerr << absl::StrFormat(
        "The frame was recorded by kernel version %d, and version %d decodes it differently. The "
        "iterations are those of version %d.\n",
        recorded_by, kKernelVersion, kKernelVersion);
  }
  trace.iterations.insert(trace.iterations.begin(), trace.received);
  Classifier classifier(code);
  for (const WrongWord& word : trace.iterations) {
    v1::Replay::Step& step = *replay.add_steps();
    step.set_iteration(replay.steps_size() - 1);
    *step.mutable_set_class() = ClassMessage(classifier.Analyse(word).set_class);
    *step.mutable_word() = WordMessage(word);
  }
}

std::string FormatWord(const v1::Word& word, bool binary, int most) {
  std::string text;
  for (int i = 0; i < std::min(most, word.variables_size()); ++i) {
    absl::StrAppendFormat(&text, "%d%s ", word.variables(i),
                          binary ? "" : ":" + std::to_string(word.values(i)));
  }
  return word.variables_size() > most ? text + "..." : text;
}

std::string FormatReplay(const v1::Replay& replay, bool binary) {
  constexpr int kVariablesInRow = 12;
  const v1::FailedFrame& failed = replay.failure().failed();
  Table table({"iteration", "wrong", "unsatisfied", binary ? "<variables" : "<variable:error"});
  for (const v1::Replay::Step& step : replay.steps()) {
    table.Add({step.iteration() == 0 ? "channel" : std::to_string(step.iteration()),
               std::to_string(step.set_class().a()), std::to_string(step.set_class().b()),
               FormatWord(step.word(), binary, kVariablesInRow)});
  }
  std::string ending = KindName(failed.set_class().kind());
  if (failed.set_class().a() > 0) ending += " " + FormatSizes(failed.set_class());
  if (!failed.word().variables().empty()) {
    ending += " on " + FormatWord(failed.word(), binary, kMaxTrapSize);
  }
  return absl::StrFormat(
      "Job %s, failure %d: %s\n\n%s\nEnded as: %s\n", replay.job_id(), replay.failure().number(),
      failed.biased() ? "a biased frame" : absl::StrFormat("frame %d", failed.frame()),
      table.Format(), ending);
}

void SetSent(std::span<const Symbol> word, v1::Replay& replay) {
  for (int v = 0; v < std::ssize(word); ++v) {
    if (word[v] == 0) continue;
    replay.mutable_sent()->add_variables(v);
    replay.mutable_sent()->add_values(1);
  }
}

// A plug-in was sent a word of its own. Any other decoder treats all codewords alike.
void WriteCodeword(const std::string& path, const Code& code, const DecoderSettings& settings,
                   v1::Replay& replay) {
  if (code.q() > 2) Refuse("--codeword: it needs a binary code");
  FrameWriter::CheckPath(path);
  if (settings.plugin.empty())
    SetSent(CodewordOf(Encoder(code), replay.failure().number() + 1), replay);
  std::vector<double> bits(code.n());
  for (const int v : replay.sent().variables()) bits[v] = 1;
  FrameWriter writer(path, {1, bits.size(), true, "bits", "", 1});
  writer.Add(bits);
  writer.Finish();
}

void WriteVectors(const Arguments& arguments, const Code& code, const Experiment& experiment,
                  const FrameInput& input, v1::Replay& replay) {
  const auto asked =
      std::ranges::find_if(kVectorFlags, [&](const char* flag) { return arguments.Has(flag); });
  if (asked == kVectorFlags.end()) {
    if (arguments.Has("--integers")) Refuse("--integers goes with a file to write");
    return;
  }
  if (std::holds_alternative<RecordingChannel>(experiment.channel))
    Refuse(
        "%s: on the pr channel the decoder gets other LLRs in each pass, so a frame has none "
        "of its own",
        *asked);
  DecoderSettings settings = experiment.decoder;
  settings.counted.clear();
  settings.outer_t = 0;
  const TestVectors vectors(arguments, code, settings);
  if (arguments.Has("--codeword"))
    WriteCodeword(arguments.Get("--codeword"), code, settings, replay);
  std::vector<double> llrs = LlrsOf(code, settings, input);
  for (const int v : replay.sent().variables()) llrs[v] = 0.0 - llrs[v];
  if (arguments.Has("--output")) {
    const char* sent =
        replay.has_sent() ? "`replay --json` gives the word sent." : "The zero word was sent.";
    vectors.WriteLlrs(arguments.Get("--output"), llrs,
                      absl::StrFormat("Job %s, failure %d. %s", replay.job_id(),
                                      replay.failure().number(), sent));
  }
  if (!arguments.Has("--trace") && !arguments.Has("--messages")) return;
  const GivenFrames frame{.count = 1,
                          .llrs = [&](size_t /*frame*/) { return std::span<const double>(llrs); }};
  size_t iterations = 0;
  DecodeGiven(code, settings, frame,
              [&](const GivenOutcome& outcome) { iterations = outcome.iterations; }, {}, {});
  vectors.WriteTraces(frame, iterations);
}

ExitStatus Replay(const Arguments& arguments) {
  const int64_t number = ParseInteger(arguments.Get("--failure", "0"), "--failure", 0, INT32_MAX);
  Connection connection(arguments);
  v1::Replay replay;
  replay.set_job_id(connection.Get(arguments.Get("JOB")).id());
  *replay.mutable_failure() = FindFailure(connection, replay.job_id(), number);
  const Code code = connection.GetCode(replay.failure().experiment().code());
  RequirePlugins(arguments, replay);
  const auto has_plugin = [](const v1::DecoderSpec* decoder) { return !decoder->plugin().empty(); };
  if (arguments.Has("--plugin") &&
      std::ranges::none_of(FindAll<v1::DecoderSpec>(replay), has_plugin))
    Refuse("--plugin: the job has another decoder");
  LoadPlugin(arguments);
  const Experiment experiment = ExperimentOf(ForThisKernel(replay.failure()), code);
  const FrameInput input = StoredInput(code, experiment, replay.failure().failed());
  AddSteps(code, TraceInput(code, experiment, input), replay);
  const Experiment last = EachRead(experiment).back();
  const FrameInput of_last(input.end() - static_cast<ptrdiff_t>(InputBytes(code, last)),
                           input.end());
  if (!last.decoder.plugin.empty())
    SetSent(WordSentToPlugin(code, last.decoder, of_last.data()), replay);
  WriteVectors(arguments, code, last, of_last, replay);
  replay.mutable_failure()->mutable_failed()->clear_input();
  std::cout << (arguments.Has("--json") ? ToJson(replay) : FormatReplay(replay, code.q() == 2));
  return kExitDone;
}

}  // namespace

Command ReplayCommand() {
  return {
      "replay", "Decode a stored failure again, iteration by iteration",
      Flags{{"JOB", "", "A job's id, or the beginning of it"},
            {"--failure", "N", "The failure's number, from 0 (default 0)"},
            {"--output", "FILE",
             "Write its LLRs as the decoder saw them, as .txt, .csv, .npy, .mat or .hex", "", "-o"},
            {"--codeword", "FILE",
             "Send a random codeword in place of the zero word, and write it here"}} +
          TestVectorFlags() + PluginFlags() + ConnectionFlags(),
      Replay};
}

}  // namespace subfloor
