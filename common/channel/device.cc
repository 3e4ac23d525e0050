#include "common/channel/device.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <memory>
#include <numeric>
#include <set>

#include "common/input_error.h"
#include "common/stats/normal.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

using Form = FlashDevice::Form;

double At(const std::vector<double>& trend, double wear) {
  return trend.size() == 1 ? trend[0]
                           : trend[0] + trend[1] * std::exp(trend[2] * wear * kRatedCycles);
}

double Total(const std::vector<double>& counts) {
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

double MeanOf(const FlashDevice& device, const FlashDevice::Level& level, double wear) {
  if (device.form() != Form::kHistogram) return At(level.mean, wear);
  return std::inner_product(level.counts.begin(), level.counts.end(), device.voltages.begin(),
                            0.0) /
         Total(level.counts);
}

bool AllFinite(const std::vector<double>& values) {
  return std::ranges::all_of(values, [](double value) { return std::abs(value) < 1e100; });
}

void CheckBits(const FlashDevice& device) {
  const size_t width = std::countr_zero(device.levels.size());
  std::set<std::string> seen;
  if (std::ranges::all_of(device.levels, [](const auto& level) { return level.bits.empty(); }))
    return;
  for (const FlashDevice::Level& level : device.levels) {
    if (level.bits.size() != width || level.bits.find_first_not_of("01") != std::string::npos) {
      Refuse("the bits of level %d are %s, but should be %d of 0 and 1", seen.size() + 1,
             Quote(level.bits), width);
    }
    if (!seen.insert(level.bits).second) Refuse("two levels store %s", level.bits);
  }
}

void CheckLevel(const FlashDevice& device, const FlashDevice::Level& level, int number) {
  if (!AllFinite(level.mean) || !AllFinite(level.sigma) || !AllFinite(level.counts)) {
    Refuse("level %d has a number that is not finite", number);
  }
  if (device.form() == Form::kHistogram) {
    if (level.counts.size() != device.voltages.size() || !level.mean.empty() ||
        !level.sigma.empty()) {
      Refuse("level %d should have a count for each of the %d voltages, and no mean or sigma",
             number, device.voltages.size());
    }
    if (*std::ranges::min_element(level.counts) < 0)
      Refuse("level %d has a negative count", number);
    if (Total(level.counts) == 0) Refuse("level %d has no cells", number);
    return;
  }
  const size_t terms = device.form() == Form::kGaussians ? 1 : 3;
  if (level.mean.size() != terms || level.sigma.size() != terms || !level.counts.empty()) {
    Refuse("level %d needs a mean and a sigma: one number each at every level, or three", number);
  }
  for (const double wear : {kMinChmmWear, kMaxChmmWear}) {
    if (!(At(level.sigma, wear) > 0) || !AllFinite({At(level.sigma, wear), At(level.mean, wear)})) {
      Refuse("level %d has mean %g and sigma %g%s; both must be finite, and sigma above 0", number,
             At(level.mean, wear), At(level.sigma, wear),
             terms == 1 ? "" : absl::StrFormat(" at wear %g", wear));
    }
  }
}

void CheckOrder(const FlashDevice& device) {
  for (size_t i = 1; i < device.voltages.size(); ++i) {
    if (!(device.voltages[i] > device.voltages[i - 1])) {
      Refuse("the voltages must rise, but %g follows %g", device.voltages[i],
             device.voltages[i - 1]);
    }
  }
  // Levels that interleave have no order.
  if (device.form() == Form::kHistogram && DeviceCell(device, 1).extra_reads > 0) return;
  for (size_t i = 1; i < device.levels.size(); ++i) {
    if (MeanOf(device, device.levels[i], kMinChmmWear) <=
        MeanOf(device, device.levels[i - 1], kMinChmmWear)) {
      Refuse("the levels must be in rising voltage, but level %d is not above level %d", i + 1, i);
    }
  }
}

// P(voltage <= v) for a histogram with these edges.
std::function<double(double)> Cumulative(std::vector<double> edges,
                                         const std::vector<double>& counts) {
  std::vector<double> sums = {0};
  const double total = Total(counts);
  for (const double count : counts) sums.push_back(sums.back() + count / total);
  return [edges = std::move(edges), sums = std::move(sums)](double voltage) {
    const size_t next = std::ranges::upper_bound(edges, voltage) - edges.begin();
    if (next == 0 || next == edges.size()) return next == 0 ? 0.0 : 1.0;
    return std::lerp(sums[next - 1], sums[next],
                     (voltage - edges[next - 1]) / (edges[next] - edges[next - 1]));
  };
}

FlashCell HistogramCell(const FlashDevice& device) {
  const std::vector<double>& middles = device.voltages;
  std::vector<double> edges = {1.5 * middles[0] - 0.5 * middles[1]};
  for (size_t i = 1; i < middles.size(); ++i) edges.push_back((middles[i - 1] + middles[i]) / 2);
  edges.push_back(2 * middles.back() - edges.back());
  std::vector<double> mirrored(edges.rbegin(), edges.rend());
  for (double& edge : mirrored) edge = -edge;
  FlashCell cell{.levels = {}, .low_voltage = edges.front(), .high_voltage = edges.back()};
  for (const FlashDevice::Level& level : device.levels) {
    const auto from_top = Cumulative(mirrored, {level.counts.rbegin(), level.counts.rend()});
    cell.levels.push_back(
        {0, Cumulative(edges, level.counts), [from_top](double v) { return from_top(-v); }});
  }
  return cell;
}

FlashCell GaussianCell(const FlashDevice& device, double state) {
  FlashCell cell{.levels = {}, .low_voltage = HUGE_VAL, .high_voltage = -HUGE_VAL};
  for (const FlashDevice::Level& level : device.levels) {
    const double mean = At(level.mean, state);
    const double sigma = At(level.sigma, state) * (device.form() == Form::kGaussians ? state : 1);
    cell.levels.push_back({0, [=](double v) { return NormalTail((mean - v) / sigma); },
                           [=](double v) { return NormalTail((v - mean) / sigma); }});
    cell.low_voltage = std::min(cell.low_voltage, mean - 2 * sigma);
    cell.high_voltage = std::max(cell.high_voltage, mean + 2 * sigma);
  }
  return cell;
}

}  // namespace

void CheckDevice(const FlashDevice& device, const std::string& place) {
  try {
    const size_t levels = device.levels.size();
    if (levels < 2 || levels > 16 || !std::has_single_bit(levels)) {
      Refuse("there are %d levels; a cell has 2, 4, 8 or 16", levels);
    }
    if (device.voltages.size() == 1 || device.voltages.size() > kMaxHistogramBins ||
        !AllFinite(device.voltages)) {
      Refuse("a histogram has 2 to %d bins, at finite voltages", kMaxHistogramBins);
    }
    CheckBits(device);
    for (size_t i = 0; i < levels; ++i)
      CheckLevel(device, device.levels[i], static_cast<int>(i) + 1);
    CheckOrder(device);
  } catch (const InputError& error) {
    Refuse("%s: %s", place, error.what());
  }
}

FlashCell DeviceCell(const FlashDevice& device, double state) {
  FlashCell cell =
      device.form() == Form::kHistogram ? HistogramCell(device) : GaussianCell(device, state);
  const int levels = static_cast<int>(cell.levels.size());
  for (int i = 0; i < levels; ++i) {
    const std::string& bits = device.levels[i].bits;
    cell.levels[i].pattern = bits.empty() ? (levels - 1) ^ i ^ i >> 1 : std::stoi(bits, nullptr, 2);
  }
  if (device.form() == Form::kHistogram) cell.extra_reads = CountExtraReads(cell);
  return cell;
}

FlashDevice ChmmPreset() {
  constexpr double kGrowth = 4e-5;
  return {.levels = {{"11", {10, 4, kGrowth}, {15.3, 1.8, kGrowth}, {}},
                     {"10", {135, 4, kGrowth}, {12, 3.7, kGrowth}, {}},
                     {"00", {255, 4, kGrowth}, {12.2, 3.5, kGrowth}, {}},
                     {"01", {379, 1.2, kGrowth}, {14.8, 1.1, kGrowth}, {}}},
          .voltages = {}};
}

FlashDevice TlcPreset() {
  constexpr std::array kMeans = {-92.7, 66.6, 128.1, 191.9, 254.9, 318.3, 384.3, 448.1};
  constexpr std::array kSigmas = {48.2, 9.7, 9.7, 9.4, 9.3, 9.1, 9.3, 8.5};
  FlashDevice device;
  for (size_t i = 0; i < kMeans.size(); ++i)
    device.levels.push_back({"", {kMeans[i]}, {kSigmas[i]}, {}});
  return device;
}

}  // namespace subfloor
