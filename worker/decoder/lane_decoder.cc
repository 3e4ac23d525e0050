#include "worker/decoder/lane_decoder.h"

#include <stdexcept>

namespace subfloor {
namespace {

std::unique_ptr<LaneDecoder> MakeMinSum(const LanePlan& plan) {
  if (!IsLayeredOnBytes(plan.settings, plan.code)) return MakeMinSumDecoder(plan);
  std::unique_ptr<LaneDecoder> decoder = plan.extrinsics ? nullptr : MakeCirculantMinSum(plan);
  return decoder ? std::move(decoder) : MakeLayeredBytes(plan);
}

std::unique_ptr<LaneDecoder> MakeSumProduct(const LanePlan& plan) {
  const bool plain =
      plan.settings.schedule == Schedule::kFlooding && !plan.settings.window && !plan.extrinsics;
  std::unique_ptr<LaneDecoder> decoder = plain ? MakeCirculantSumProduct(plan) : nullptr;
  return decoder ? std::move(decoder) : MakeSumProductDecoder(plan);
}

std::unique_ptr<LaneDecoder> MakeQspa(const LanePlan& plan) {
  const bool plain = plan.code.q() > 3 && plan.settings.schedule == Schedule::kFlooding &&
                     !plan.settings.fixed && plan.stretches.size() == 1;
  if (!plain) return MakeGeneralQspa(plan);
  std::unique_ptr<LaneDecoder> decoder = MakeLargeFieldQspa(plan);
  return decoder ? std::move(decoder) : MakeFloodingQspa(plan);
}

}  // namespace

std::unique_ptr<LaneDecoder> MakeLaneDecoder(const LanePlan& plan) {
  switch (plan.settings.algorithm) {
    case Algorithm::kSumProduct:
      return plan.code.q() == 2 ? MakeSumProduct(plan) : MakeQspa(plan);
    case Algorithm::kMinSum:
      return MakeMinSum(plan);
    case Algorithm::kSoftXor:
      return MakeSoftXorDecoder(plan);
    case Algorithm::kGallagerB:
    case Algorithm::kGallagerBMajority:
      return MakeGallagerB(plan);
    case Algorithm::kBitFlip:
      return MakeBitFlipper(plan);
    case Algorithm::kGradientBitFlip:
      return MakeGradientBitFlipper(plan);
    case Algorithm::kPlugin:
      break;  // It takes whole frames, and MakeDecoder makes it.
  }
  throw std::logic_error("the settings hold no algorithm that runs in lanes");
}

}  // namespace subfloor
