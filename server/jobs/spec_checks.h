#pragma once

#include <cstdint>

#include "common/decoder/settings.h"
#include "common/input_error.h"
#include "common/sets/family.h"
#include "common/wire/messages/duration.h"
#include "server/jobs/job_context.h"

namespace subfloor {

// Defaults and checks that several kinds of job have in common. All throw InputError.

// Names are shown in tables and pages.
inline constexpr size_t kMaxNameBytes = 200;

inline int InRange(const char* name, int value, int low, int high) {
  if (value < low || value > high) Refuse("%s: %d is not in %d to %d", name, value, low, high);
  return value;
}

void CheckStop(const v1::StopRule& stop);
void NormaliseStop(v1::StopRule& stop);

void NormaliseDecoding(v1::ChannelSpec& channel, v1::DecoderSpec& decoder, const Code& code);

template <typename Spec>
void NormaliseDecoding(Spec& spec, const Code& code) {
  NormaliseDecoding(*spec.mutable_channel(), *spec.mutable_decoder(), code);
}

// For a channel that has an axis, on which the job picks its own points.
void NormaliseWithoutSweep(v1::ChannelSpec& channel, v1::DecoderSpec& decoder, const Code& code);

// An estimate would look for failures for ever on a channel that makes no error.
void CheckHasNoise(const v1::ChannelSpec& channel);

// Of all pages it takes the worst. `who` starts the message, as in "optimize works".
void NormaliseOnePoint(v1::ChannelSpec& channel, const char* who);

// A set of the largest size has no more checks than this at the usual column weights.
inline constexpr int kMaxUnsatisfied = 200;

// The coordinator holds the traps of all the impulses in memory.
inline constexpr uint64_t kMaxImpulses = 10'000'000;

template <typename Spec>
void CheckSizes(const Spec& spec) {
  if (spec.has_max_a() && (spec.max_a() < 1 || spec.max_a() > kMaxSearchSize)) {
    Refuse("max_a: %d is not in 1 to %d", spec.max_a(), kMaxSearchSize);
  }
  if (spec.max_b() < 0 || spec.max_b() > kMaxUnsatisfied) {
    Refuse("max_b: %d is not in 0 to %d", spec.max_b(), kMaxUnsatisfied);
  }
}

inline constexpr double kUsualPrecision = 0.2;

template <typename Spec>
void NormalisePrecision(Spec& spec) {
  if (!spec.has_precision()) spec.set_precision(kUsualPrecision);
  if (!(spec.precision() > 0 && spec.precision() <= 1)) {
    Refuse("precision: %g must be above 0 and at most 1; 0.2 means +-20%%", spec.precision());
  }
}

template <typename Spec>
void CheckWork(const Spec& spec) {
  if (spec.has_work() && SecondsOf(spec.work()) <= 0) Refuse("work: must be above 0");
}

template <typename Spec>
void CheckTime(const Spec& spec) {
  if (spec.has_time() && SecondsOf(spec.time()) <= 0) Refuse("time: must be above 0");
}

template <typename Spec>
void CheckTimeAndImpulses(const Spec& spec) {
  CheckTime(spec);
  if (spec.impulses() > kMaxImpulses) Refuse("impulses: the limit is %d", kMaxImpulses);
}

template <typename Spec>
void CheckTarget(const Spec& spec) {
  if (spec.has_target_fer() && !(spec.target_fer() > 0 && spec.target_fer() < 1))
    Refuse("target_fer: %g must lie between 0 and 1", spec.target_fer());
}

}  // namespace subfloor
