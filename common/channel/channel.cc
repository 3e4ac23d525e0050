#include "common/channel/channel.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "common/code/rank.h"
#include "common/input_error.h"
#include "common/stats/normal.h"
#include "common/text/numbers.h"

namespace subfloor {

AwgnChannel AwgnAt(double ebn0_db, double rate) {
  return {std::sqrt(0.5 / (rate * std::pow(10.0, ebn0_db / 10)))};
}

double RawBitErrorRate(const AwgnChannel& channel) { return NormalTail(1 / channel.sigma); }

// Craig's integral, by the midpoint rule.
double RawTernaryErrorRate(const AwgnChannel& channel) {
  // The integrand is smooth, so this is far finer than a reported rate needs, and it runs once a
  // point.
  constexpr int kSteps = 20'000;
  constexpr double kStep = 2 * std::numbers::pi / 3 / kSteps;
  double sum = 0;
  for (int i = 0; i < kSteps; ++i) {
    sum += std::exp(-0.375 / std::pow(channel.sigma * std::sin((i + 0.5) * kStep), 2));
  }
  return sum * kStep / std::numbers::pi;
}

CellChannel BinarySymmetric(double crossover) {
  return {1, {{1 - crossover, crossover}, {crossover, 1 - crossover}}};
}

CellChannel BinaryErasure(double erasure) {
  return {.transition = {{1 - erasure, erasure, 0}, {0, erasure, 1 - erasure}}, .erases = true};
}

std::vector<CellChannel> EachRead(const CellChannel& channel) {
  std::vector<CellChannel> reads = {channel};
  reads[0].retries.clear();
  for (const Retry& retry : channel.retries) {
    reads.push_back(
        {.bits = channel.bits,
         .transition = channel.transition,
         .llr_table = retry.llr_table,
         .llr_scale = retry.llr_scale.value_or(retry.llr_table.empty() ? channel.llr_scale : 1),
         .seen_as = retry.seen_as});
  }
  return reads;
}

CellChannel AsSeen(CellChannel channel) {
  const std::vector<int> seen_as = std::exchange(channel.seen_as, {});
  if (seen_as.empty()) return channel;
  channel.retries.clear();
  for (std::vector<double>& row : channel.transition) {
    std::vector<double> merged(std::ranges::max(seen_as) + 1);
    for (size_t bin = 0; bin < row.size(); ++bin) merged[seen_as[bin]] += row[bin];
    row = std::move(merged);
  }
  return channel;
}

std::vector<double> LlrTableOf(const CellChannel& cells) {
  const CellChannel channel = AsSeen(cells);
  std::vector<double> table = channel.llr_table;
  for (int bit = 0; bit < channel.bits && channel.llr_table.empty(); ++bit) {
    for (int bin = 0; bin < channel.bins(); ++bin) {
      std::array<double, 2> sums = {1e-300, 1e-300};
      for (size_t pattern = 0; pattern < channel.transition.size(); ++pattern)
        sums[pattern >> bit & 1] += channel.transition[pattern][bin];
      table.push_back(std::log(sums[0]) - std::log(sums[1]));
    }
  }
  for (double& llr : table) llr *= channel.llr_scale;
  return table;
}

double MutualInformation(const CellChannel& channel) {
  const auto patterns = static_cast<double>(channel.transition.size());
  double information = 0;
  for (int bin = 0; bin < channel.bins(); ++bin) {
    double mean = 0;
    for (const std::vector<double>& row : channel.transition) mean += row[bin] / patterns;
    for (const std::vector<double>& row : channel.transition) {
      if (row[bin] > 1e-300) information += row[bin] * std::log2(row[bin] / mean) / patterns;
    }
  }
  return information;
}

AwgnChannel AwgnFor(const Code& code, int k, double ebn0_db) {
  if (k == 0) Refuse("the matrix has rank n = %d, so the code has rate 0 and no Eb/N0", code.n());
  if (k > code.sent())
    Refuse("puncture: %d columns are sent, too few for %d information symbols", code.sent(), k);
  const double rate = CodeRate(code, k) * (code.q() == 3 ? std::log2(3) : 1);
  return {RoundedForKey(AwgnAt(ebn0_db, rate).sigma)};
}

}  // namespace subfloor
