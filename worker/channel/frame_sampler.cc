#include "worker/channel/frame_sampler.h"

#include "worker/channel/awgn_sampler.h"
#include "worker/channel/discrete_sampler.h"
#include "worker/channel/recording_sampler.h"
#include "worker/channel/ternary_sampler.h"

namespace subfloor {

std::unique_ptr<FrameSampler> MakeSampler(const Channel& channel, const InputFormat& format,
                                          NoiseKey key) {
  if (const auto* recording = std::get_if<RecordingChannel>(&channel)) {
    return MakeRecordingSampler(*recording, format.n * format.symbol_bits, key);
  }
  const auto* awgn = std::get_if<AwgnChannel>(&channel);
  if (awgn == nullptr) {
    return MakeDiscreteSampler(CellOutcomes(std::get<CellChannel>(channel)), format, key);
  }
  if (format.planes == 2) return MakeTernarySampler(*awgn, format, key);
  if (format.type == InputFormat::Type::kSteps8 || format.type == InputFormat::Type::kSteps16) {
    return MakeDiscreteSampler(QuantisedOutcomes(*awgn, format.fixed), format, key);
  }
  return MakeAwgnSampler(*awgn, format, key);
}

}  // namespace subfloor
