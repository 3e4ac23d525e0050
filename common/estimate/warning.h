#pragma once

#include <string>

namespace subfloor {

// The reasons to doubt a point's figures. Point.Warning in the schema has the same order.
enum class WarningKind {
  kUnreliableWeights,
  kFarFromSets,
  kInWaterfall,
  kNoSets,
  kNoFailures,
  kContradicted,
  kHistogramTails,
  kSearchNotWidened,
  kLadderUnsettled,
  kMethodsDisagree,
  kLargestClassMatters,
  kOneMethod,
  kWeightOneColumns,
  kStillRising,
};

struct Warning {
  WarningKind kind;
  std::string text;  // For people. Nothing is decided by it.
};

// Whether the true rate may lie outside the interval of a point with this warning.
constexpr bool CastsDoubt(WarningKind kind) {
  switch (kind) {
    case WarningKind::kHistogramTails:
    case WarningKind::kSearchNotWidened:
    case WarningKind::kWeightOneColumns:
      return false;
    case WarningKind::kUnreliableWeights:
    case WarningKind::kFarFromSets:
    case WarningKind::kInWaterfall:
    case WarningKind::kNoSets:
    case WarningKind::kNoFailures:
    case WarningKind::kContradicted:
    case WarningKind::kLadderUnsettled:
    case WarningKind::kMethodsDisagree:
    case WarningKind::kLargestClassMatters:
    case WarningKind::kOneMethod:
    case WarningKind::kStillRising:
      break;
  }
  return true;
}

}  // namespace subfloor
