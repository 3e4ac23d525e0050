#include "common/channel/pages.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace subfloor {

FlashCell PageOf(FlashCell cell, int page) {
  const int bit = cell.bits() - 1 - page;
  for (FlashLevel& level : cell.levels) level.pattern = level.pattern >> bit & 1;
  if (cell.extra_reads > 0) cell.extra_reads = CountExtraReads(cell);
  return cell;
}

int WorstPage(const FlashCell& cell) {
  std::vector<double> rates(cell.bits());
  for (int page = 0; page < cell.bits(); ++page) rates[page] = RawBitErrorRate(PageOf(cell, page));
  return static_cast<int>(std::ranges::max_element(rates) - rates.begin());
}

std::vector<double> PageThresholds(const FlashCell& page, int reads) {
  std::vector<double> hard = HardThresholds(page);
  if (reads == 1) return hard;
  std::vector<double> thresholds;
  for (size_t i = 0; i < hard.size(); ++i) {
    const std::vector<double> own =
        BestThresholdsBetween(page, reads, i > 0 ? (hard[i - 1] + hard[i]) / 2 : -HUGE_VAL,
                              i + 1 < hard.size() ? (hard[i] + hard[i + 1]) / 2 : HUGE_VAL);
    thresholds.insert(thresholds.end(), own.begin(), own.end());
  }
  return thresholds;
}

CellChannel ReadInStages(const FlashCell& cell, bool is_page,
                         std::span<const std::vector<double>> stages) {
  std::set<double> distinct;
  for (const std::vector<double>& stage : stages) distinct.insert(stage.begin(), stage.end());
  const std::vector<double> all(distinct.begin(), distinct.end());
  const CellChannel finest = ReadCell(cell, all);
  // By the bin that each stage sees, the chance for each pattern.
  std::map<std::vector<int>, std::vector<double>> bins;
  for (size_t bin = 0; bin <= all.size(); ++bin) {
    std::vector<int> seen;
    for (const std::vector<double>& stage : stages) {
      const auto below =
          bin == 0 ? 0 : std::ranges::upper_bound(stage, all[bin - 1]) - stage.begin();
      const auto reads = std::ssize(stage) / (is_page ? cell.hard_reads() : 1);
      seen.push_back(static_cast<int>(reads - std::abs(below % (2 * reads) - reads)));
    }
    std::vector<double>& chances = bins[seen];
    chances.resize(finest.transition.size());
    for (size_t pattern = 0; pattern < chances.size(); ++pattern)
      chances[pattern] += finest.transition[pattern][bin];
  }
  CellChannel channel{.bits = finest.bits,
                      .transition = std::vector<std::vector<double>>(finest.transition.size()),
                      .retries = std::vector<Retry>(stages.size() - 1)};
  for (const auto& [seen, chances] : bins) {
    for (size_t pattern = 0; pattern < chances.size(); ++pattern)
      channel.transition[pattern].push_back(chances[pattern]);
    if (seen.size() > 1) channel.seen_as.push_back(seen[0]);
    for (size_t i = 1; i < seen.size(); ++i) channel.retries[i - 1].seen_as.push_back(seen[i]);
  }
  return channel;
}

}  // namespace subfloor
