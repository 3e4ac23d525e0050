#include "worker/decoder/lane_decoder.h"

namespace subfloor {

std::unique_ptr<LaneDecoder> MakeLaneDecoder(const LanePlan& plan) {
  const DecoderSettings& settings = plan.settings;
  if (settings.algorithm == Algorithm::kMinSum) return MakeMinSumDecoder(plan);
  if (settings.algorithm == Algorithm::kSoftXor) return MakeSoftXorDecoder(plan);
  if (plan.code.q() == 2) return MakeSumProductDecoder(plan);
  const bool plain = plan.code.q() > 3 && settings.schedule == Schedule::kFlooding &&
                     !settings.fixed && plan.stretches.size() == 1;
  return plain ? MakeFloodingQspa(plan) : MakeGeneralQspa(plan);
}

}  // namespace subfloor
