#include "common/report/kinds/gain.h"

#include "absl/strings/str_format.h"
#include "common/report/text/rates.h"

namespace subfloor {
namespace {

template <typename Result>
std::string GainLine(const Result& result, const char* what) {
  if (result.gain_is_at_most()) {
    return absl::StrFormat("Gain: at most %sx, since the new %s's rate is a lower bound%s.\n",
                           FormatFactor(result.gain()), what,
                           result.before().lower_bound()
                               ? absl::StrFormat("; the old %s's is in doubt too", what)
                               : "");
  }
  if (result.gain_is_unreliable()) {
    if (result.gain_is_bound()) return "Gain: not known, since nothing failed afterwards.\n";
    return absl::StrFormat(
        "Gain: roughly %sx, with no interval, since an estimate behind it is unreliable.\n",
        FormatFactor(result.gain()));
  }
  return (result.gain_is_bound()
              ? absl::StrFormat("Gain: at least %sx (nothing failed afterwards)",
                                FormatFactor(result.gain()))
              : absl::StrFormat("Gain: %sx (95%% interval %s to %s)", FormatFactor(result.gain()),
                                FormatFactor(result.gain_low()),
                                FormatFactor(result.gain_high()))) +
         (result.gain_low() > 1 ? ".\n" : ", which does not rule out no gain at all.\n");
}

template <typename Result>
std::string GainInWords(const Result& result) {
  if (result.gain() == 0 || (result.gain_is_unreliable() && result.gain_is_bound())) return "";
  const std::string factor = FormatFactor(result.gain()) + "\u00D7";
  if (result.gain_is_at_most()) return "at most " + factor;
  if (result.gain_is_unreliable()) return "roughly " + factor;
  if (result.gain_is_bound()) return "at least " + factor;
  return absl::StrFormat("%s (%s to %s)", factor, FormatFactor(result.gain_low()),
                         FormatFactor(result.gain_high()));
}

template <typename Result>
std::string VerdictLine(const Result& result, const char* what) {
  if (result.verdict() == v1::OptimizeResult::BETTER)
    return absl::StrFormat("Verdict: the new %s is better.\n", what);
  if (result.verdict() != v1::OptimizeResult::UNDECIDED) return "";
  const v1::OptimizeResult::ToSettle& settle = result.to_settle();
  return absl::StrFormat(
      "Verdict: undecided, and the new %s is returned. `subfloor estimate --precision %g%s` on "
      "each %s would probably settle it.\n",
      what, settle.precision(), settle.work() > 0 ? " --work " + FormatWork(settle.work()) : "",
      what);
}

}  // namespace

std::string FormatGain(const v1::OptimizeResult& result) {
  return GainLine(result, "code") + VerdictLine(result, "code");
}

std::string FormatGain(const v1::TuneResult& result) {
  return GainLine(result, "decoder") + VerdictLine(result, "decoder");
}

std::string ShortGain(const v1::OptimizeResult& result) { return GainInWords(result); }
std::string ShortGain(const v1::TuneResult& result) { return GainInWords(result); }

}  // namespace subfloor
