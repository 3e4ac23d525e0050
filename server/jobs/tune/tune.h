#pragma once

#include "server/jobs/kinds.h"

namespace subfloor {

// The parts of this kind's JobKind.
void NormaliseTune(v1::JobSpec& job, const CodeByHash& codes);
bool DriveTune(JobContext& context, v1::Job& job);

// What a waterfall may lose: dB, or a fraction of the raw bit error rate.
struct WaterfallLimit {
  double loss;
  bool in_db;
};

// Throws InputError.
WaterfallLimit WaterfallLimitOf(const v1::ChannelSpec& channel, std::string_view given);

}  // namespace subfloor
