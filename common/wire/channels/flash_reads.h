#pragma once

#include <string_view>

#include "common/wire/channels/channel_table.h"

namespace subfloor {

// How the cells of any Flash channel are read: the page, the voltages and the retries.

inline constexpr std::string_view kAllPages = "all";
inline constexpr std::string_view kWorstPage = "worst";
inline constexpr int kUsualSectorBytes = 512;

// Checks those settings and fills in their defaults. `cell` is the device in any state.
void NormaliseReads(const FlashCell& cell, v1::ChannelSpec& spec);

// The rest take a normalised spec.

int BitsInCell(const v1::ChannelSpec& spec);
// The points that each value of the sweep gives, which is 1 unless the spec is for all pages.
int PointsInPlace(const v1::ChannelSpec& spec);
// Turns a spec for all pages into one for the worst page of the same cells.
void TakeWorstPage(v1::ChannelSpec& spec);

// The page or the whole cell that the spec's raw bit error rate is of.
FlashCell SweptPart(FlashCell cell, const v1::ChannelSpec& spec);

// Fills in the spec's only point.
void PlaceReads(const preparation::PlacedReads& rule, const v1::ChannelSpec& spec,
                v1::ChannelPoint& point);

// For a point that lists its transition probabilities.
Channel ListedCellsOf(const v1::ChannelPoint& point);

}  // namespace subfloor
