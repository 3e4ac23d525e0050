#pragma once

#include <string>
#include <string_view>

#include "common/channel/device.h"

namespace subfloor {

// Room for the largest histogram: 16 levels of kMaxHistogramBins counts, each written in full.
inline constexpr size_t kMaxDeviceFileBytes = 8 << 20;

// Reads a table of Gaussian levels or a histogram (docs/flash.md), and checks the device. Throws
// InputError naming the file, the line and the cause.
FlashDevice ParseDeviceFile(const std::string& name, std::string_view bytes);

}  // namespace subfloor
