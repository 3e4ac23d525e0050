#include "common/formats/device_file.h"

#include <algorithm>
#include <bit>
#include <map>
#include <span>

#include "common/input_error.h"
#include "common/text/csv.h"
#include "common/text/files.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// "Mean A", "mean_a" and "mean_a (V)" are one heading.
std::string Folded(std::string_view heading) {
  std::string folded = Lowercase(Split(heading, "([")[0]);
  std::erase_if(folded, [](char c) { return c == '_' || c == '-' || c == ' '; });
  return folded;
}

// A spreadsheet saves 01 as 1.
std::string Padded(const std::string& bits, size_t levels) {
  const size_t width = std::bit_width(levels - 1);
  return bits.empty() || bits.size() >= width ? bits : std::string(width - bits.size(), '0') + bits;
}

class DeviceReader {
 public:
  DeviceReader(const std::string& name, std::vector<std::string>& unused)
      : name_(name), unused_(unused) {}

  FlashDevice Gaussians(const CsvRow& header, std::span<const CsvRow> rows) const {
    const std::vector<std::string> known = {"level",  "bits",   "mean",    "sigma",   "mean_a",
                                            "mean_b", "mean_c", "sigma_a", "sigma_b", "sigma_c"};
    std::vector<std::string> missing = known;
    std::erase_if(missing, [&](const std::string& name) {
      return std::ranges::count(header.cells, Folded(name), Folded) > 0;
    });
    std::map<std::string, size_t> columns;
    for (size_t i = 0; i < header.cells.size(); ++i) {
      const std::string heading = Folded(header.cells[i]);
      if (std::ranges::count(known, heading, Folded) == 0) {
        // A slip of the keyboard is no extra column.
        const std::string meant = Suggest(heading, missing);
        if (!heading.empty() && meant.starts_with("did you mean"))
          Refuse("%s: unknown column %s; %s", Place(header), Quote(header.cells[i]), meant);
        unused_.push_back(header.cells[i]);
        continue;
      }
      if (!columns.emplace(heading, i).second) {
        Refuse("%s: the column %s is there twice", Place(header), Quote(header.cells[i]));
      }
    }
    FlashDevice device;
    for (const CsvRow& row : rows) {
      CheckWidth(row, header.cells.size());
      FlashDevice::Level& level = device.levels.emplace_back();
      for (const auto& [heading, column] : columns) {
        const std::string cell = column < row.cells.size() ? row.cells[column] : "";
        if (heading == "bits") level.bits = Padded(cell, rows.size());
        if (!heading.starts_with("mean") && !heading.starts_with("sigma")) continue;
        (heading.starts_with("mean") ? level.mean : level.sigma)
            .push_back(ParseReal(cell, Place(row) + ": " + Printable(header.cells[column])));
      }
    }
    return device;
  }

  // `header` is null if there is none. An empty cell counts no cells.
  FlashDevice Histogram(const CsvRow* header, std::span<const CsvRow> rows) const {
    size_t width = header != nullptr ? header->cells.size() : 0;
    for (const CsvRow& row : rows)
      width = header != nullptr ? width : std::max(width, row.cells.size());
    if (width > 17) Refuse("%s: there are %d levels; a cell has 2, 4, 8 or 16", name_, width - 1);
    FlashDevice device{.levels = std::vector<FlashDevice::Level>(width - 1), .voltages = {}};
    for (const CsvRow& row : rows) {
      CheckWidth(row, width);
      device.voltages.push_back(ParseReal(row.cells[0], Place(row) + ": the voltage"));
      for (size_t i = 1; i < width; ++i) {
        const bool given = i < row.cells.size() && !row.cells[i].empty();
        device.levels[i - 1].counts.push_back(
            given ? ParseReal(row.cells[i], Place(row) + ": a count") : 0);
      }
    }
    if (header != nullptr) TakeBits(*header, device);
    return device;
  }

 private:
  std::string Place(const CsvRow& row) const { return absl::StrFormat("%s:%d", name_, row.line); }

  // Headings that are not all patterns of bits are only labels, unless just one of them is spoilt.
  void TakeBits(const CsvRow& header, FlashDevice& device) const {
    const size_t levels = device.levels.size();
    std::vector<std::string> patterns;
    for (size_t i = 1; i < header.cells.size(); ++i) {
      const std::optional<int64_t> number = ToInteger(header.cells[i]);
      const std::string digits = number ? std::to_string(*number) : "?";
      if (digits.find_first_not_of("01") == std::string::npos)
        patterns.push_back(Padded(digits, levels));
    }
    if (levels > 2 && patterns.size() == levels - 1)
      Refuse("%s: all headings but one are patterns of bits", Place(header));
    for (size_t i = 0; patterns.size() == levels && i < levels; ++i)
      device.levels[i].bits = patterns[i];
  }

  void CheckWidth(const CsvRow& row, size_t width) const {
    if (row.cells.size() <= width) return;
    Refuse("%s: has %d cells, but there are %d headings", Place(row), row.cells.size(), width);
  }

  const std::string& name_;
  std::vector<std::string>& unused_;
};

// Takes the columns that have a heading and words, but no number, out of a histogram.
void DropNotes(CsvRow& header, std::span<CsvRow> rows, std::vector<std::string>& unused) {
  for (auto column = std::ssize(header.cells) - 1; column > 0; --column) {
    const auto holds = [&](bool number) {
      return std::ranges::any_of(rows, [&](const CsvRow& row) {
        return column < std::ssize(row.cells) && !row.cells[column].empty() &&
               ToReal(row.cells[column]).has_value() == number;
      });
    };
    if (holds(true) || (!holds(false) && ToReal(header.cells[column]))) continue;
    unused.push_back(header.cells[column]);
    header.cells.erase(header.cells.begin() + column);
    for (CsvRow& row : rows) {
      if (column < std::ssize(row.cells)) row.cells.erase(row.cells.begin() + column);
    }
  }
}

}  // namespace

FlashDevice ParseDeviceFile(const std::string& name, std::string_view bytes,
                            std::vector<std::string>* unused) {
  std::vector<std::string> unwanted;
  if (unused == nullptr) unused = &unwanted;
  std::vector<CsvRow> rows = ParseCsv(DecodeText(bytes));
  const auto headings = std::ranges::find_if(rows, [](const CsvRow& row) {
    const auto has = [&](std::string_view start) {
      return std::ranges::any_of(row.cells,
                                 [&](const auto& cell) { return Folded(cell).starts_with(start); });
    };
    return row.cells.size() > 1 && (has("mean") || has("sigma"));
  });
  const auto numbers = std::ranges::find_if(
      rows, [](const CsvRow& row) { return ToReal(row.cells[0]).has_value(); });
  FlashDevice device;
  if (headings != rows.end()) {
    device = DeviceReader(name, *unused).Gaussians(*headings, {headings + 1, rows.end()});
  } else if (numbers != rows.end()) {
    const bool headed = numbers != rows.begin() &&
                        numbers[-1].cells.size() >= std::max<size_t>(3, numbers->cells.size());
    if (headed) DropNotes(numbers[-1], {numbers, rows.end()}, *unused);
    device = DeviceReader(name, *unused)
                 .Histogram(headed ? &numbers[-1] : nullptr, {numbers, rows.end()});
  } else {
    Refuse("%s: has neither columns headed mean and sigma, nor rows of a voltage and its counts",
           name);
  }
  CheckDevice(device, name);
  return device;
}

}  // namespace subfloor
