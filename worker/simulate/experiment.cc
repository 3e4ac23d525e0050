#include "worker/simulate/experiment.h"

#include <algorithm>
#include <bit>

#include "common/code/chain.h"
#include "common/code/sent_order.h"
#include "common/seeded_random.h"
#include "worker/channel/rate_matched_sampler.h"
#include "worker/detector/bit_odds.h"
#include "worker/detector/turbo_equaliser.h"
#include "worker/plugin/codeword_keys.h"
#include "worker/simulate/make_decoder.h"
#include "worker/simulate/receivers.h"
#include "worker/simulate/retries.h"

namespace subfloor {
namespace {

Symbol HardDecision(const InputFormat& format, const std::byte* input, int v) {
  if (format.type != InputFormat::Type::kRatios) return format.Llr(input, v) <= 0 ? 1 : 0;
  const auto* floats = reinterpret_cast<const float*>(input);
  Symbol best = 0;
  float largest = 1;
  for (int x = format.planes; x >= 1; --x) {
    if (const float ratio = floats[(x - 1) * format.stride + v]; ratio >= largest) {
      best = x;
      largest = ratio;
    }
  }
  return best;
}

}  // namespace

NoiseKey NoiseAt(uint64_t seed, double place, uint32_t stream) {
  return {MixBits(seed), MixBits(MixBits(std::bit_cast<uint64_t>(place + 0.0)) + stream + 1)};
}

std::unique_ptr<FrameSampler> MakeSampler(const Code& code, const Experiment& experiment) {
  if (CountRetries(experiment) > 0) return MakeRetrySampler(code, experiment);
  const InputFormat format(code, experiment.decoder);
  std::unique_ptr<FrameSampler> sampler =
      !code.rate_matched()
          ? MakeSampler(experiment.channel, format, experiment.noise)
          : MakeRateMatchedSampler(code, experiment.channel, format, experiment.noise);
  if (experiment.decoder.plugin.empty()) return sampler;
  return WithCodewordKeys(std::move(sampler), format, experiment.noise);
}

std::unique_ptr<FrameDecoder> MakeReceiver(const Code& code, const Experiment& experiment,
                                           Reporting reporting) {
  if (CountRetries(experiment) > 0) return MakeRetryReceiver(code, experiment, reporting);
  const auto* cells = std::get_if<CellChannel>(&experiment.channel);
  reporting.erasures = cells != nullptr && cells->erases;
  reporting = ForCounting(std::move(reporting), experiment.decoder);
  std::unique_ptr<FrameDecoder> decoder;
  if (experiment.decoder.iterations == 0) {
    decoder = MakeUndecodedReceiver(code, experiment);
  } else if (const auto* recording = std::get_if<RecordingChannel>(&experiment.channel)) {
    decoder = std::make_unique<TurboEqualiser>(code, experiment.decoder, *recording, reporting,
                                               MakeDecoder);
  } else {
    decoder = MakeDecoder(code, experiment.decoder, reporting);
  }
  return WithCounting(std::move(decoder), code, experiment.decoder, reporting);
}

size_t InputBytes(const Code& code, const Experiment& experiment) {
  if (CountRetries(experiment) > 0) {
    size_t bytes = 0;
    for (const Experiment& read : EachRead(experiment)) bytes += InputBytes(code, read);
    return bytes;
  }
  const InputFormat format(code, experiment.decoder);
  return std::holds_alternative<RecordingChannel>(experiment.channel)
             ? Sector(code.sent() * format.symbol_bits).floats() * sizeof(float)
             : format.bytes() + (experiment.decoder.plugin.empty() ? 0 : kCodewordKeyBytes);
}

FrameInput InputOf(const Code& code, const Experiment& experiment, const FrameSampler& drawn) {
  FrameInput input(InputBytes(code, experiment));
  drawn.Emit(input.data());
  return input;
}

WrongWord ReceivedWord(const Code& code, const Experiment& experiment, const FrameInput& received) {
  const InputFormat format(code, experiment.decoder);
  AlignedVector<std::byte> input(format.bytes());
  if (const auto* recording = std::get_if<RecordingChannel>(&experiment.channel)) {
    SectorDetector detector(recording->trellis, code.sent() * format.symbol_bits);
    ReadSector sector(detector.sector());
    std::ranges::copy(received, sector.input());
    detector.Detect(std::vector{&sector});
    std::vector<float> odds(code.n() * format.symbol_bits, 1);
    SentOrder(code).Spread(sector.heard.data(), format.symbol_bits, odds.data());
    OddsToInput(odds, format, input.data());
  } else {
    input = received;
  }
  WrongWord word;
  for (int v = 0; v < code.n(); ++v) {
    if (const Symbol value = HardDecision(format, input.data(), v); value != 0)
      word.push_back({v, value});
  }
  return word;
}

BlockCounter::BlockCounter(const Code& code, const DecoderSettings& settings)
    : block_variables_(settings.window ? FindChain(code)->block_variables : 0) {}

int BlockCounter::operator()(const WrongWord& word) const {
  int blocks = 0;
  for (size_t i = 0; block_variables_ > 0 && i < word.size(); ++i) {
    if (i == 0 || word[i].variable / block_variables_ != word[i - 1].variable / block_variables_)
      ++blocks;
  }
  return blocks;
}

}  // namespace subfloor
