#include "common/wire/channels/memoryless_channels.h"

#include "common/text/numbers.h"
#include "common/wire/channels/sweep.h"

namespace subfloor {

void CheckAxisOnly(const ChannelAxis& axis, const Code& /*code*/, v1::ChannelSpec& spec) {
  CheckAxis(axis, spec);
}

void DescribeAwgn(const v1::ChannelSpec& spec, int index, const Code& code, int k,
                  v1::ChannelPoint& point) {
  const double value = SweepValues(spec).at(index);
  AwgnChannel awgn{value};
  if (!spec.ebn0().empty()) {
    awgn = AwgnFor(code, k, value);
    point.set_ebn0(value);
  } else {
    if (spec.esn0().empty()) {
      point.set_swept_sigma(value);
    } else {
      awgn.sigma = RoundedForKey(AwgnAt(value, 1).sigma);
      point.set_esn0(value);
    }
    if (k > 0 && k <= code.sent())
      point.set_ebn0(RoundedForKey(20 * std::log10(AwgnFor(code, k, 0).sigma / awgn.sigma)));
  }
  point.set_sigma(awgn.sigma);
  point.set_rber(RoundedForKey(code.q() == 3 ? RawTernaryErrorRate(awgn) : RawBitErrorRate(awgn)));
}

Channel AwgnOf(const v1::ChannelPoint& point) { return AwgnChannel{point.sigma()}; }

void DescribeBsc(double rber, v1::ChannelPoint& point) { point.set_rber(rber); }

Channel BscOf(const v1::ChannelPoint& point) { return BinarySymmetric(point.rber()); }

void DescribeBec(double erasure, v1::ChannelPoint& point) {
  point.set_erasure(erasure);
  point.set_rber(erasure / 2);
}

Channel BecOf(const v1::ChannelPoint& point) { return BinaryErasure(point.erasure()); }

}  // namespace subfloor
