#include "server/jobs/flash_figures.h"

#include <algorithm>

#include "common/stats/intervals.h"
#include "common/wire/channels/channel.h"
#include "common/wire/warnings.h"

namespace subfloor {
namespace {

void AssignLlrs(google::protobuf::RepeatedField<double>& table, const CellChannel& cells) {
  for (const double llr : LlrTableOf(cells)) table.Add(RoundedForKey(llr));
}

}  // namespace

void DescribeCells(const v1::ChannelSpec& spec, const v1::ChannelPoint& channel, v1::Point& point) {
  if (spec.has_sector_bytes() || channel.has_information_bits()) {
    point.set_uber_bits(spec.has_sector_bytes() ? int64_t{8} * spec.sector_bytes()
                                                : channel.information_bits());
    const auto bits = static_cast<double>(point.uber_bits());
    point.set_uber(point.fer() / bits);
    point.set_uber_low(point.fer_low() / bits);
    point.set_uber_high(point.fer_high() / bits);
  }
  if (!IsFlash(spec)) return;
  AssignLlrs(*point.mutable_llr_table(), std::get<CellChannel>(ChannelOf(channel)));
  if (channel.has_page()) {
    point.set_page(channel.page());
    point.set_cell_rber(channel.cell_rber());
  } else if (BitsInCell(spec) > 1) {
    point.set_spans_cells(true);
  }
  if (!spec.device().voltages().empty()) {
    AddWarning({WarningKind::kHistogramTails,
                "the histogram has no tails beyond the cells that it counted, so a floor that "
                "rarer reads cause is missed"},
               point);
  }
}

v1::Retrying RetryingOf(const Tally& tally, const v1::ChannelPoint& channel) {
  const std::vector<CellChannel> reads = EachRead(std::get<CellChannel>(ChannelOf(channel)));
  const double frames = std::max(1.0, static_cast<double>(tally.frames));
  v1::Retrying retrying;
  retrying.set_mean_iterations(static_cast<double>(tally.iterations) / frames);
  for (int i = 0; i < std::ssize(reads); ++i) {
    v1::Retrying::Stage& stage = *retrying.add_stages();
    stage.set_reads(i == 0 ? channel.reads() : channel.retries(i - 1).settings().reads());
    *stage.mutable_thresholds() =
        i == 0 ? channel.thresholds() : channel.retries(i - 1).settings().thresholds();
    AssignLlrs(*stage.mutable_llr_table(), reads[i]);
    const Interval reached =
        i == 0 ? Interval{1, 1} : RateInterval(tally.retried[i - 1], tally.frames);
    stage.set_reached(i == 0 ? 1 : static_cast<double>(tally.retried[i - 1]) / frames);
    stage.set_reached_low(reached.low);
    stage.set_reached_high(reached.high);
    if (i > 0 && std::ranges::equal(stage.thresholds(), retrying.stages(i - 1).thresholds()))
      continue;
    retrying.set_mean_reads(retrying.mean_reads() + stage.reads() * stage.reached());
    retrying.set_mean_reads_low(retrying.mean_reads_low() + stage.reads() * reached.low);
    retrying.set_mean_reads_high(retrying.mean_reads_high() + stage.reads() * reached.high);
  }
  return retrying;
}

std::optional<int> WorstPageOf(const v1::ChannelSpec& spec,
                               const google::protobuf::RepeatedPtrField<v1::Point>& points) {
  if (spec.page() != kAllPages) return std::nullopt;
  // The sums of the FER and of the raw rate.
  std::vector<std::pair<double, double>> sums(PointsInPlace(spec));
  std::vector<int> counts(sums.size());
  for (const v1::Point& point : points) {
    sums[point.page()].first += point.fer();
    sums[point.page()].second += point.rber();
    ++counts[point.page()];
  }
  if (points.empty() || std::ranges::min(counts) != std::ranges::max(counts)) return std::nullopt;
  return static_cast<int>(std::ranges::max_element(sums) - sums.begin());
}

}  // namespace subfloor
