#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/channel/flash.h"

namespace subfloor {

// The CHMM model holds from the rated endurance up to 15 times that.
inline constexpr double kRatedCycles = 3000;
inline constexpr double kMinChmmWear = 1;
inline constexpr double kMaxChmmWear = 15;

// Finer than a device's read voltage can be stepped. It bounds the size of a job's spec.
inline constexpr int kMaxHistogramBins = 16'384;

// A Flash device of 1 to 4 bits a cell, in one of three forms.
struct FlashDevice {
  enum class Form { kGaussians, kWearing, kHistogram };

  struct Level {
    std::string bits;  // Empty at every level for a Gray code that starts from all ones.
    // One number each, or the three of A + B exp(C cycles).
    std::vector<double> mean;
    std::vector<double> sigma;
    std::vector<double> counts;
  };

  std::vector<Level> levels;     // In rising voltage.
  std::vector<double> voltages;  // The middles of a histogram's bins.

  Form form() const {
    if (!voltages.empty()) return Form::kHistogram;
    return levels.at(0).mean.size() == 1 ? Form::kGaussians : Form::kWearing;
  }
};

// Throws InputError, starting with `place`, unless the device is whole and its levels are in order.
void CheckDevice(const FlashDevice& device, const std::string& place);

// The cell of a checked device. `state` is the wear of a wearing one, and multiplies the deviations
// of plain Gaussians. A histogram is flat within each bin, and has nothing outside them.
FlashCell DeviceCell(const FlashDevice& device, double state);

// Subfloor's own coefficients for the model of Cai, Haratsch, Mutlu and Mai (DATE 2013).
FlashDevice ChmmPreset();

// The TLC device that Cai, Ghose, Haratsch, Luo and Mutlu measured after 2,000 cycles and a day
// (Proc. IEEE 105(9), 2017, Tables 4 and 5).
FlashDevice TlcPreset();
inline constexpr std::string_view kTlcPreset = "tlc";

}  // namespace subfloor
