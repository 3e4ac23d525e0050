#include "common/wire/experiment.h"

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

constexpr int kUsualWindow = 4;

FixedFormat ParseFixed(std::string_view text) {
  const std::string lower = Lowercase(Trim(text));
  const std::vector<std::string_view> parts =
      Split(std::string_view(lower).substr(lower.starts_with('q') ? 1 : 0), ".");
  if (parts.size() != 2) {
    Refuse("fixed: %s is not a format such as 4.2 (integer bits with the sign, fraction bits)",
           Quote(text));
  }
  return {static_cast<int>(ParseInteger(parts[0], "fixed", 0, 64)),
          static_cast<int>(ParseInteger(parts[1], "fixed", 0, 64))};
}

}  // namespace

DecoderSettings DecoderOf(const v1::DecoderSpec& spec) {
  DecoderSettings settings;
  if (spec.algorithm() == v1::DecoderSpec::MIN_SUM) settings.algorithm = Algorithm::kMinSum;
  if (spec.algorithm() == v1::DecoderSpec::SOFT_XOR) {
    settings.algorithm = Algorithm::kSoftXor;
    settings.fixed.emplace();
  }
  if (spec.schedule() == v1::DecoderSpec::WINDOW) settings.window = kUsualWindow;
  if (spec.has_window()) settings.window = spec.window();
  if (spec.schedule() == v1::DecoderSpec::LAYERED) settings.schedule = Schedule::kLayered;
  if (spec.has_iterations()) settings.iterations = spec.iterations();
  if (!spec.fixed().empty()) settings.fixed = ParseFixed(spec.fixed());
  if (spec.has_offset()) settings.offset = spec.offset();
  if (spec.has_scale()) settings.scale = spec.scale();
  if (spec.has_clip()) settings.clip = spec.clip();
  return settings;
}

v1::DecoderSpec DecoderMessage(const DecoderSettings& settings, int q) {
  const bool min_sum = settings.algorithm == Algorithm::kMinSum;
  v1::DecoderSpec spec;
  spec.set_algorithm(min_sum ? v1::DecoderSpec::MIN_SUM : v1::DecoderSpec::SUM_PRODUCT);
  if (settings.algorithm == Algorithm::kSoftXor) spec.set_algorithm(v1::DecoderSpec::SOFT_XOR);
  spec.set_schedule(settings.window ? v1::DecoderSpec::WINDOW : v1::DecoderSpec::FLOODING);
  if (settings.schedule == Schedule::kLayered) spec.set_schedule(v1::DecoderSpec::LAYERED);
  if (settings.window) spec.set_window(*settings.window);
  spec.set_iterations(settings.iterations);
  if (settings.fixed) {
    spec.set_fixed(
        absl::StrFormat("%d.%d", settings.fixed->integer_bits, settings.fixed->fraction_bits));
  }
  if (min_sum) {
    spec.set_offset(settings.offset);
    spec.set_scale(settings.scale);
  }
  spec.set_clip(EffectiveClip(settings, q));
  return spec;
}

}  // namespace subfloor
