#include "client/session/test_vectors.h"

#include <algorithm>
#include <bit>

#include "client/session/interrupt.h"
#include "client/session/progress_line.h"
#include "client/spec/load_frames.h"
#include "common/code/layers.h"
#include "common/formats/frames/frame_writer.h"
#include "common/formats/frames/hex_words.h"
#include "common/input_error.h"

namespace subfloor {
namespace {

constexpr std::array<std::string_view, 3> kLabels = {"frame", "iteration", "layer"};

int SignedBits(int most) { return std::bit_width(static_cast<unsigned>(most)) + 1; }

void AppendIn(std::optional<double> step, std::span<const double> llrs, std::vector<double>& row) {
  for (const double llr : llrs) row.push_back(step ? std::round(llr / *step) : llr);
}

std::string UnitOf(std::optional<double> step) {
  return step ? absl::StrFormat(", %s of %g", kInWholeSteps, *step) : "";
}

// A stretch of the edges, in the order of the decoder.
struct Turn {
  int layer;
  size_t edges;
};

// Without an order of their own the checks go by row, so a layer whose rows are apart takes many
// turns. Flooding has one turn.
std::vector<Turn> TurnsOf(const Code& code, const DecoderSettings& settings) {
  if (settings.schedule != Schedule::kLayered) return {{0, static_cast<size_t>(code.edges())}};
  const std::vector<std::vector<int>> layers = LayersOf(code);
  std::vector<int> layer_of(code.checks());
  for (int layer = 0; layer < std::ssize(layers); ++layer) {
    for (const int check : layers[layer]) layer_of[check] = layer;
  }
  std::vector<Turn> turns;
  const auto add = [&](int check) {
    if (turns.empty() || turns.back().layer != layer_of[check])
      turns.push_back({layer_of[check], 0});
    turns.back().edges += code.check_degree(check);
  };
  for (const int layer : settings.layer_order) std::ranges::for_each(layers[layer], add);
  for (int check = 0; check < code.checks() && settings.layer_order.empty(); ++check) add(check);
  return turns;
}

}  // namespace

Flags TestVectorFlags() {
  return {
      {"--trace", "FILE", "Write the beliefs after each iteration here, in the same formats"},
      {"--messages", "FILE", "Min-sum: write the checks' messages after each layer here, likewise"},
      {"--integers", "", "Files of LLRs hold whole steps of the fixed point, as .hex files do"}};
}

TestVectors::TestVectors(const Arguments& arguments, const Code& code,
                         const DecoderSettings& settings)
    : arguments_(arguments), code_(code), settings_(settings) {
  if (arguments.Has("--integers") && (!settings.fixed || code.q() > 2))
    Refuse("--integers: it needs a binary code and a decoder in fixed point");
  for (const char* flag : {"--trace", "--messages"}) {
    if (!arguments.Has(flag)) continue;
    FrameWriter::CheckPath(arguments.Get(flag));
    StepIn(arguments.Get(flag));
    if (settings.window) Refuse("%s: a sliding window has no beliefs for the whole frame", flag);
  }
  if (arguments.Has("--messages") && settings.algorithm != Algorithm::kMinSum)
    Refuse("--messages: only min-sum shows them");
}

std::optional<double> TestVectors::StepIn(const std::string& path) const {
  if (!IsHexPath(path) && !arguments_.Has("--integers")) return std::nullopt;
  if (!settings_.fixed || code_.q() > 2)
    Refuse("%s: hexadecimal words need a binary code and a decoder in fixed point", path);
  return settings_.fixed->step();
}

void TestVectors::WriteLlrs(const std::string& path, std::span<const double> llrs,
                            const std::string& about) const {
  FrameWriter::CheckPath(path);
  const std::optional<double> step = StepIn(path);
  std::string comment = code_.q() == 2 ? "log P(0) / P(1)" : "log P(0) / P(x)";
  if (!step && settings_.fixed && code_.q() == 2)
    absl::StrAppendFormat(&comment, ", in steps of %g", settings_.fixed->step());
  FrameWriter writer(
      path, {1, llrs.size(), step.has_value(), "llrs", comment + UnitOf(step) + ". " + about,
             step ? SignedBits(settings_.FormatOf(settings_.channel_bits).max_steps()) : 0});
  std::vector<double> row;
  AppendIn(step, llrs, row);
  writer.Add(row);
  writer.Finish();
}

// A further pass, since a file's header needs the number of rows.
void TestVectors::WriteTraces(const GivenFrames& frames, size_t iterations) const {
  if (arguments_.Has("--trace")) WriteBeliefs(arguments_.Get("--trace"), frames, iterations);
  if (arguments_.Has("--messages")) WriteMessages(arguments_.Get("--messages"), frames, iterations);
}

void TestVectors::WriteBeliefs(const std::string& path, const GivenFrames& frames,
                               size_t iterations) const {
  const std::optional<double> step = StepIn(path);
  FrameWriter writer(path,
                     {iterations, 2 + FrameLayout().Width(code_), step.has_value(), "trace",
                      "frame, iteration, and then each belief as log P(0) / P(x)" + UnitOf(step),
                      step ? SignedBits(TotalLimit(settings_, code_)) : 0});
  ProgressLine progress;
  double iteration = 0;
  const auto add = [&](size_t frame, std::span<const double> beliefs) {
    progress.Show("tracing", frame, frames.count);
    std::vector<double> row = {static_cast<double>(frame), ++iteration};
    AppendIn(step, beliefs, row);
    writer.Add(row, std::span(kLabels).first(2));
  };
  DecodeGiven(
      code_, settings_, frames, [&](const GivenOutcome& /*outcome*/) { iteration = 0; },
      {.beliefs = add}, CatchInterrupts().get_token());
  writer.Finish();
}

void TestVectors::WriteMessages(const std::string& path, const GivenFrames& frames,
                                size_t iterations) const {
  const std::optional<double> step = StepIn(path);
  const std::vector<Turn> turns = TurnsOf(code_, settings_);
  FrameWriter writer(
      path,
      {iterations * turns.size(), kLabels.size() + std::ranges::max(turns, {}, &Turn::edges).edges,
       step.has_value(), "messages",
       "frame, iteration, layer, and then its checks' messages by row and column" + UnitOf(step),
       step ? SignedBits(settings_.fixed->max_steps()) : 0});
  ProgressLine progress;
  double iteration = 0;
  const auto add = [&](size_t frame, std::span<const double> messages) {
    progress.Show("tracing", frame, frames.count);
    ++iteration;
    for (const auto& [layer, edges] : turns) {
      std::vector<double> row = {static_cast<double>(frame), iteration, static_cast<double>(layer)};
      AppendIn(step, messages.first(edges), row);
      messages = messages.subspan(edges);
      writer.Add(row, kLabels);
    }
  };
  DecodeGiven(
      code_, settings_, frames, [&](const GivenOutcome& /*outcome*/) { iteration = 0; },
      {.messages = add}, CatchInterrupts().get_token());
  writer.Finish();
}

}  // namespace subfloor
