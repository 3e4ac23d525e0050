#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/channel/device.h"

namespace subfloor {

// Room for the largest histogram: 16 levels of kMaxHistogramBins counts, each written in full.
inline constexpr size_t kMaxDeviceFileBytes = 8 << 20;

// Reads a table of Gaussian levels or a histogram (docs/flash.md), and checks the device. Throws
// InputError naming the file, the line and the cause.
// `unused` gets the headings of the columns that were passed over.
FlashDevice ParseDeviceFile(const std::string& name, std::string_view bytes,
                            std::vector<std::string>* unused = nullptr);

}  // namespace subfloor
