#pragma once

#include <algorithm>
#include <cmath>

#include "common/code/code.h"
#include "common/decoder/settings.h"

namespace subfloor {

// About how many seconds one thread takes to decode. Work is sized by this and never by the clock,
// so that results are the same on any machine. It is within a factor of two or three.
struct DecodingCost {
  double frame = 0;  // To draw one and hand it over.
  double iteration = 0;
  double setup = 0;  // For a task to read the code and construct its decoder.
  int most_iterations = 0;
  size_t noise_bytes = 0;  // That the ladder holds for a frame.

  double Seconds(double frames, double iterations) const {
    return frames * frame + iterations * iteration;
  }

  // The frames that take longest go through every read.
  void AddRetry(const DecodingCost& retry) {
    const int both = most_iterations + retry.most_iterations;
    iteration =
        std::lerp(iteration, retry.iteration, retry.most_iterations / std::max(1.0, 1.0 * both));
    most_iterations = both;
    frame += retry.frame;
    setup += retry.setup;
  }

  // Of a typical run of the ladder down to a rate. Each frame makes eight moves for each halving.
  double SecondsInRun(int population, double rate = 1e-9) const {
    const double frames = 8.0 * population * std::max(1.0, -std::log2(rate));
    return Seconds(2 * frames, frames * (4 + most_iterations / 6.0));
  }
};

// `passes` are those of a magnetic medium's detector, or 0 on another channel.
DecodingCost CostOf(const Code& code, const DecoderSettings& decoder, int passes);

}  // namespace subfloor
