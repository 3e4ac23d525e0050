#include "common/wire/channels/flash_reads.h"

#include <bit>

#include "common/channel/pages.h"
#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "common/wire/channels/sweep.h"
#include "common/wire/experiment.h"
#include "common/wire/messages/lists.h"

namespace subfloor {
namespace {

// Every frame is drawn for all of them.
constexpr int kMaxRetries = 4;

bool NamesOnePage(const v1::ChannelSpec& spec) {
  return !spec.page().empty() && spec.page() != kAllPages && spec.page() != kWorstPage;
}

int PageIn(const FlashCell& cell, const v1::ChannelSpec& spec) {
  return NamesOnePage(spec) ? std::stoi(spec.page()) : WorstPage(cell);
}

void NormalisePage(const FlashCell& cell, v1::ChannelSpec& spec) {
  const std::string given = spec.page();
  spec.set_page(Lowercase(Trim(given)));
  if (!NamesOnePage(spec)) return;
  for (int page = 0; page < cell.bits(); ++page) {
    if (spec.page() == std::to_string(page)) return;
  }
  Refuse("page: %s is not all, worst or a page of this cell, which run from 0 to %d", Quote(given),
         cell.bits() - 1);
}

// The voltages that one of the spec's reads stands for, or the most if that goes by the page.
int VoltagesInRead(const FlashCell& cell, const v1::ChannelSpec& spec) {
  int most = 1;
  for (int page = 0; page < cell.bits() && !spec.page().empty(); ++page) {
    if (!NamesOnePage(spec) || page == PageIn(cell, spec))
      most = std::max(most, PageOf(cell, page).hard_reads());
  }
  return most;
}

// `stage` is the spec itself, or one of its retries.
template <typename Stage>
void NormaliseStage(const v1::ChannelSpec& spec, int voltages, Stage& stage) {
  const auto& thresholds = stage.thresholds();
  if (!thresholds.empty() && !spec.page().empty() && !NamesOnePage(spec))
    Refuse("thresholds: each page has its own, so give the number of one");
  if (thresholds.size() % voltages != 0) {
    Refuse("thresholds: there are %d, and page %s needs equally many at each of its %d",
           thresholds.size(), spec.page(), voltages);
  }
  if (!stage.has_reads()) stage.set_reads(thresholds.size() / voltages);
  if (stage.reads() < 1 || stage.reads() > kMaxReads / voltages)
    Refuse("reads: %d is not in 1 to %d", stage.reads(), kMaxReads / voltages);
  if (!thresholds.empty() && thresholds.size() != stage.reads() * voltages) {
    Refuse("thresholds: there are %d, but reads is %d%s", thresholds.size(), stage.reads(),
           voltages > 1 ? absl::StrFormat(" at each of %d", voltages) : "");
  }
  const double largest = spec.has_device() ? 1e100 : 1000;
  CheckRange("thresholds", thresholds, -largest, largest);
  for (int i = 1; i < thresholds.size(); ++i) {
    if (thresholds[i] <= thresholds[i - 1])
      Refuse("thresholds: they must rise, but %g follows %g", thresholds[i], thresholds[i - 1]);
  }
}

void NormaliseRetries(int voltages, v1::ChannelSpec& spec) {
  if (!spec.retry_reads().empty() && !spec.retries().empty())
    Refuse("give retry_reads or retries, not both");
  for (const int reads : spec.retry_reads()) spec.add_retries()->set_reads(reads);
  spec.clear_retry_reads();
  if (spec.retries_size() > kMaxRetries)
    Refuse("there are %d retries; the limit is %d", spec.retries_size(), kMaxRetries);
  int before = spec.reads();
  for (int i = 0; i < spec.retries_size(); ++i) {
    v1::ChannelSpec::Retry& retry = *spec.mutable_retries(i);
    try {
      if (!retry.has_reads() && retry.thresholds().empty()) retry.set_reads(before);
      NormaliseStage(spec, voltages, retry);
      if (retry.reads() < before)
        Refuse("reads: %d is fewer than the %d before", retry.reads(), before);
    } catch (const InputError& error) {
      Refuse("retry %d: %s", i + 1, error.what());
    }
    before = retry.reads();
  }
}

void PlaceOn(const FlashCell& cell, bool listed, const v1::ChannelSpec& spec,
             v1::ChannelPoint& point) {
  const auto thresholds_of = [&](const auto& stage) {
    if (!stage.thresholds().empty()) return VectorOf(stage.thresholds());
    return point.has_page() ? PageThresholds(cell, stage.reads())
                            : BestThresholds(cell, stage.reads());
  };
  const bool swept = !spec.rber().empty() && spec.page() != kAllPages;
  point.set_rber(swept ? spec.rber(0) : RoundedForKey(RawBitErrorRate(cell)));
  std::vector<std::vector<double>> stages = {thresholds_of(spec)};
  for (const v1::ChannelSpec::Retry& retry : spec.retries()) stages.push_back(thresholds_of(retry));
  Assign(*point.mutable_thresholds(), stages[0]);
  if (point.has_page() || stages.size() > 1) point.set_reads(spec.reads());
  if (!listed && !point.has_reads()) return;
  const CellChannel channel = ReadInStages(cell, point.has_page(), stages);
  for (const std::vector<double>& row : channel.transition) {
    for (const double probability : row) point.add_transitions(RoundedForKey(probability));
  }
  Assign(*point.mutable_bins(), channel.seen_as);
  for (int i = 0; i < spec.retries_size(); ++i) {
    v1::ChannelPoint::Retry& retry = *point.add_retries();
    *retry.mutable_settings() = spec.retries(i);
    Assign(*retry.mutable_settings()->mutable_thresholds(), stages[i + 1]);
    Assign(*retry.mutable_bins(), channel.retries[i].seen_as);
  }
}

}  // namespace

void NormaliseReads(const FlashCell& cell, v1::ChannelSpec& spec) {
  NormalisePage(cell, spec);
  if (!spec.has_reads() && spec.thresholds().empty())
    spec.set_reads(spec.page().empty() ? cell.hard_reads() : 1);
  const int voltages = VoltagesInRead(cell, spec);
  NormaliseStage(spec, voltages, spec);
  NormaliseRetries(voltages, spec);
  if (!spec.has_sector_bytes() && spec.page().empty()) spec.set_sector_bytes(kUsualSectorBytes);
}

int BitsInCell(const v1::ChannelSpec& spec) {
  if (spec.has_device())
    return std::countr_zero(static_cast<unsigned>(spec.device().levels_size()));
  return spec.kind() == v1::ChannelSpec::NLM ? 2 : 1;
}

int PointsInPlace(const v1::ChannelSpec& spec) {
  return spec.page() == kAllPages ? BitsInCell(spec) : 1;
}

void TakeWorstPage(v1::ChannelSpec& spec) {
  if (spec.page() != kAllPages) return;
  const auto& rule = std::get<preparation::PlacedReads>(ChannelKindOf(spec).preparation);
  v1::ChannelSpec one = spec;
  spec.set_page(std::string(kWorstPage));
  for (double& rber : *spec.mutable_rber()) {
    SetSweep(kRberSweep, {rber}, one);
    v1::ChannelPoint unused;
    rber = RoundedForKey(RawBitErrorRate(SweptPart(rule.cell(one, unused), spec)));
  }
}

FlashCell SweptPart(FlashCell cell, const v1::ChannelSpec& spec) {
  if (spec.page().empty() || spec.page() == kAllPages) return cell;
  return PageOf(cell, PageIn(cell, spec));
}

void PlaceReads(const preparation::PlacedReads& rule, const v1::ChannelSpec& spec,
                v1::ChannelPoint& point) {
  const FlashCell cell = rule.cell(spec, point);
  if (spec.page().empty()) return PlaceOn(cell, rule.lists_transitions, spec, point);
  const bool all = spec.page() == kAllPages;
  point.set_cell_rber(all && !spec.rber().empty() ? spec.rber(0)
                                                  : RoundedForKey(RawBitErrorRate(cell)));
  const v1::ChannelPoint shared = point;
  for (int i = 0; i < PointsInPlace(spec); ++i) {
    v1::ChannelPoint& own = all ? (*point.add_pages() = shared) : point;
    own.set_page(all ? i : PageIn(cell, spec));
    PlaceOn(PageOf(cell, own.page()), true, spec, own);
  }
}

Channel ListedCellsOf(const v1::ChannelPoint& point) {
  int bins = (point.has_page() ? point.reads() : point.thresholds_size()) + 1;
  if (!point.bins().empty()) bins = point.bins_size();
  CellChannel channel{.seen_as = VectorOf(point.bins())};
  for (int first = 0; first + bins <= point.transitions_size(); first += bins) {
    const auto row = point.transitions().begin() + first;
    channel.transition.emplace_back(row, row + bins);
  }
  channel.bits = std::countr_zero(channel.transition.size());
  for (const v1::ChannelPoint::Retry& given : point.retries()) {
    const v1::ChannelSpec::Retry& settings = given.settings();
    Retry retry{VectorOf(given.bins()), VectorOf(settings.llr_table())};
    if (settings.has_llr_scale()) retry.llr_scale = settings.llr_scale();
    if (settings.has_decoder()) retry.decoder = DecoderOf(settings.decoder());
    channel.retries.push_back(std::move(retry));
  }
  return channel;
}

}  // namespace subfloor
