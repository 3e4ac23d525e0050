#include "worker/channel/outcomes.h"

#include <algorithm>
#include <cmath>

#include "common/stats/normal.h"

namespace subfloor {

namespace {

float LimitedLogRatio(double wrong, double right) {
  const double ratio = std::log(std::max(wrong, 1e-300)) - std::log(std::max(right, 1e-300));
  return static_cast<float>(std::clamp(ratio, -60.0, 60.0));
}

double TabledLog(const CellChannel& channel, int pattern, int bin) {
  double log = 0;
  for (int bit = 0; bit < channel.bits; ++bit)
    log += channel.llr_table[bit * channel.bins() + bin] * ((pattern >> bit & 1) == 0 ? 0.5 : -0.5);
  return log;
}

}  // namespace

std::vector<double> Outcomes::RunningTilted(unsigned pattern, double tilt) const {
  std::vector<double> running(size());
  double sum = 0;
  for (int o = 0; o < size(); ++o) {
    running[o] = sum += probability[o] * std::exp(tilt * true_log_ratio[o][pattern]);
  }
  return running;
}

double Outcomes::LogRatio(int outcome, int offset, int width, int x) const {
  const std::vector<double>& logs = log_likelihood[outcome];
  if (width == bits || separable) return scale * (logs[x << offset] - logs[0]);
  double wrong = 0;
  double right = 0;
  for (int e = 0; e < 1 << bits; ++e) {
    const int part = e >> offset & ((1 << width) - 1);
    if (part == x) wrong += std::exp(logs[e]);
    if (part == 0) right += std::exp(logs[e]);
  }
  return scale * (std::log(wrong) - std::log(right));
}

Outcomes CellOutcomes(const CellChannel& channel) {
  Outcomes outcomes{.bits = channel.bits,
                    .separable = !channel.llr_table.empty(),
                    .shared = !channel.seen_as.empty(),
                    .scale = channel.llr_scale};
  const int patterns = 1 << channel.bits;
  const CellChannel seen = AsSeen(channel);
  for (int written = 0; written < patterns; ++written) {
    for (int bin = 0; bin < channel.bins(); ++bin) {
      outcomes.probability.push_back(channel.transition[written][bin] / patterns);
      std::vector<double>& logs = outcomes.log_likelihood.emplace_back(patterns);
      std::vector<float>& ratios = outcomes.true_log_ratio.emplace_back(patterns);
      const int own = outcomes.shared ? channel.seen_as[bin] : bin;
      for (int e = 0; e < patterns; ++e) {
        ratios[e] =
            LimitedLogRatio(channel.transition[written ^ e][bin], channel.transition[written][bin]);
        logs[e] = std::log(std::max(seen.transition[written ^ e][own], 1e-300));
        if (!channel.llr_table.empty()) logs[e] = TabledLog(seen, written ^ e, own);
      }
    }
  }
  return outcomes;
}

Outcomes QuantisedOutcomes(const AwgnChannel& channel, const FixedFormat& format) {
  const double mean = 2 / (channel.sigma * channel.sigma) * channel.llr_scale;
  const double deviation = 2 / channel.sigma * channel.llr_scale;
  const int most = format.max_steps();
  Outcomes outcomes;
  for (int k = -most; k <= most; ++k) {
    const double low = k == -most ? -HUGE_VAL : (k - 0.5) * format.step();
    const double high = k == most ? HUGE_VAL : (k + 0.5) * format.step();
    outcomes.probability.push_back(
        NormalBetween((low - mean) / deviation, (high - mean) / deviation));
    outcomes.log_likelihood.push_back({0, -k * format.step()});
  }
  for (int o = 0; o < outcomes.size(); ++o) {
    outcomes.true_log_ratio.push_back(
        {0, LimitedLogRatio(outcomes.probability[2 * most - o], outcomes.probability[o])});
  }
  return outcomes;
}

}  // namespace subfloor
