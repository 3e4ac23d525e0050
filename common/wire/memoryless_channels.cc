#include "common/wire/memoryless_channels.h"

#include "common/text/numbers.h"
#include "common/wire/sweep.h"

namespace subfloor {

void CheckAxisOnly(const ChannelAxis& axis, const Code& /*code*/, v1::ChannelSpec& spec) {
  CheckAxis(axis, spec);
}

void DescribeAwgn(double ebn0, const Code& code, int k, v1::ChannelPoint& point) {
  const AwgnChannel awgn = AwgnFor(code, k, ebn0);
  point.set_ebn0(ebn0);
  point.set_sigma(awgn.sigma);
  point.set_rber(RoundedForKey(code.q() == 3 ? RawTernaryErrorRate(awgn) : RawBitErrorRate(awgn)));
}

Channel AwgnOf(const v1::ChannelPoint& point) { return AwgnChannel{point.sigma()}; }

void DescribeBsc(double rber, v1::ChannelPoint& point) { point.set_rber(rber); }

Channel BscOf(const v1::ChannelPoint& point) { return BinarySymmetric(point.rber()); }

}  // namespace subfloor
