#include "common/wire/channels/memoryless_channels.h"

#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/wire/channels/sweep.h"

namespace subfloor {
namespace {

int BitsInSymbol(const v1::ChannelSpec& spec) {
  return spec.modulation().empty() ? 1 : BitsOfModulation(spec.modulation(), "modulation");
}

}  // namespace

void CheckAxisOnly(const ChannelAxis& axis, const Code& /*code*/, v1::ChannelSpec& spec) {
  CheckAxis(axis, spec);
}

// A default stays out of the spec, and so out of the job's id.
void NormaliseAwgn(const ChannelAxis& axis, const Code& code, v1::ChannelSpec& spec) {
  CheckAxis(axis, spec);
  const int bits = BitsInSymbol(spec);
  spec.set_modulation(bits > 1 ? std::string(NameOfModulation(bits)) : "");
  if (spec.fading() == v1::ChannelSpec::NONE) spec.clear_fading();
  if (spec.demapper() == v1::ChannelSpec::EXACT) spec.clear_demapper();
  if (spec.demapper() == v1::ChannelSpec::MAX_LOG && (bits <= 2 || bits == code.field().bits())) {
    Refuse("demapper: max-log is exact %s; leave it out",
           bits <= 2 ? "below 16qam" : "where a symbol of the code is one point");
  }
  if (code.q() == 3 && (bits > 1 || spec.fading() == v1::ChannelSpec::RAYLEIGH))
    Refuse("modulation and fading carry bits, and a code over GF(3) has none");
}

void DescribeAwgn(const v1::ChannelSpec& spec, int index, const Code& code, int k,
                  v1::ChannelPoint& point) {
  const double value = SweepValues(spec).at(index);
  const int bits = BitsInSymbol(spec);
  const auto sigma_at = [&](double ebn0) {
    return RoundedForKey(AwgnFor(code, k, ebn0).sigma / std::sqrt(bits));
  };
  if (!spec.ebn0().empty()) {
    point.set_sigma(sigma_at(value));
    point.set_ebn0(value);
  } else {
    if (spec.esn0().empty()) {
      point.set_sigma(value);
      point.set_swept_sigma(value);
    } else {
      point.set_sigma(RoundedForKey(AwgnAt(value, 1).sigma));
      point.set_esn0(value);
    }
    if (k > 0 && k <= code.sent())
      point.set_ebn0(RoundedForKey(20 * std::log10(sigma_at(0) / point.sigma())));
  }
  if (bits > 1 || spec.fading() == v1::ChannelSpec::RAYLEIGH) {
    point.set_modulation_bits(bits);
    point.set_fading(spec.fading());
    point.set_demapper(spec.demapper());
    point.set_rber(RoundedForKey(RawBitErrorRate(std::get<QamChannel>(AwgnOf(point)))));
    return;
  }
  const AwgnChannel awgn{point.sigma()};
  point.set_rber(RoundedForKey(code.q() == 3 ? RawTernaryErrorRate(awgn) : RawBitErrorRate(awgn)));
}

Channel AwgnOf(const v1::ChannelPoint& point) {
  if (!point.has_modulation_bits()) return AwgnChannel{point.sigma()};
  return QamChannel{.sigma = point.sigma(),
                    .bits = point.modulation_bits(),
                    .fading = point.fading() == v1::ChannelSpec::RAYLEIGH,
                    .max_log = point.demapper() == v1::ChannelSpec::MAX_LOG};
}

void DescribeBsc(double rber, v1::ChannelPoint& point) { point.set_rber(rber); }

Channel BscOf(const v1::ChannelPoint& point) { return BinarySymmetric(point.rber()); }

void DescribeBec(double erasure, v1::ChannelPoint& point) {
  point.set_erasure(erasure);
  point.set_rber(erasure / 2);
}

Channel BecOf(const v1::ChannelPoint& point) { return BinaryErasure(point.erasure()); }

}  // namespace subfloor
