#include "worker/channel/frame_sampler.h"

#include "common/overloaded.h"
#include "worker/channel/awgn_sampler.h"
#include "worker/channel/discrete_sampler.h"
#include "worker/channel/qam_sampler.h"
#include "worker/channel/recording/recording_sampler.h"
#include "worker/channel/ternary_sampler.h"

namespace subfloor {
namespace {

std::unique_ptr<FrameSampler> SamplerForAwgn(const AwgnChannel& awgn, const InputFormat& format,
                                             NoiseKey key) {
  if (format.planes == 2) return MakeTernarySampler(awgn, format, key);
  if (format.type == InputFormat::Type::kSteps8 || format.type == InputFormat::Type::kSteps16) {
    return MakeDiscreteSampler(QuantisedOutcomes(awgn, format.fixed), format, key);
  }
  return MakeAwgnSampler(awgn, format, key);
}

}  // namespace

std::unique_ptr<FrameSampler> MakeSampler(const Channel& channel, const InputFormat& format,
                                          NoiseKey key) {
  const Overloaded make = {
      [&](const AwgnChannel& awgn) { return SamplerForAwgn(awgn, format, key); },
      [&](const CellChannel& cells) {
        return MakeDiscreteSampler(CellOutcomes(cells), format, key);
      },
      [&](const QamChannel& qam) { return MakeQamSampler(qam, format, key); },
      [&](const RecordingChannel& recording) {
        return MakeRecordingSampler(recording, format.n * format.symbol_bits, key);
      },
  };
  return std::visit(make, channel);
}

}  // namespace subfloor
