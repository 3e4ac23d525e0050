#pragma once

#include "common/code/code.h"
#include "common/decoder/settings.h"

namespace subfloor {

// About how many seconds one thread takes to decode. Work is sized by this and never by the clock,
// so that results are the same on any machine. It is within a factor of two or three.
struct DecodingCost {
  double frame = 0;  // To draw one and hand it over.
  double iteration = 0;
  int most_iterations = 0;
  size_t noise_bytes = 0;  // That the ladder holds for a frame.

  double Seconds(double frames, double iterations) const {
    return frames * frame + iterations * iteration;
  }

  // Of a typical run of the ladder, to 1e-9.
  double SecondsInRun(int population) const {
    constexpr double kFramesForEach = 200;
    const double frames = kFramesForEach * population;
    return Seconds(2 * frames, frames * (4 + most_iterations / 6.0));
  }
};

// `passes` are those of a magnetic medium's detector, or 0 on another channel.
DecodingCost CostOf(const Code& code, const DecoderSettings& decoder, int passes);

}  // namespace subfloor
