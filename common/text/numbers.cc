#include "common/text/numbers.h"

#include <array>
#include <charconv>
#include <cmath>

#include "common/input_error.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

template <typename T>
std::optional<T> ReadWhole(std::string_view text) {
  text = Trim(text);
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  T value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

void AppendRange(std::string_view range, std::string_view place, std::vector<double>& values) {
  const std::vector<std::string_view> parts = Split(range, ":");
  if (parts.size() != 3) Refuse("%s: write the range '%s' as first:step:last", place, range);
  const double first = ParseReal(parts[0], place);
  const double step = ParseReal(parts[1], place);
  const double steps = (ParseReal(parts[2], place) - first) / step;
  if (step == 0 || steps < 0) {
    Refuse("%s: the step of '%s' never reaches its end; the form is first:step:last", place, range);
  }
  if (steps >= kMaxSweepPoints) {
    Refuse("%s: '%s' has more than %d points", place, range, kMaxSweepPoints);
  }
  for (int i = 0; i <= steps + 1e-9; ++i) {
    // Rounding makes 4:0.1:5 name the same points as 4,4.1,4.2 and so on.
    const double value = first + i * step;
    const bool zero = std::abs(value) < std::abs(step) * 1e-9;
    values.push_back(zero ? 0 : ParseReal(absl::StrFormat("%.12g", value), place));
  }
}

}  // namespace

std::optional<double> ToReal(std::string_view text) {
  const std::optional<double> value = ReadWhole<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<int64_t> ToInteger(std::string_view text) {
  if (const std::optional<int64_t> exact = ReadWhole<int64_t>(text)) return exact;
  const std::optional<double> real = ToReal(text);
  if (!real || *real != std::floor(*real) || std::abs(*real) > 9e18) return std::nullopt;
  return static_cast<int64_t>(*real);
}

double ParseReal(std::string_view text, std::string_view place) {
  const std::optional<double> value = ToReal(text);
  if (!value) Refuse("%s: %s is not a number", place, Quote(text));
  return *value;
}

int64_t ParseInteger(std::string_view text, std::string_view place, int64_t low, int64_t high) {
  const std::optional<int64_t> value = ToInteger(text);
  if (!value || *value < low || *value > high) {
    Refuse("%s: %s is not a whole number from %d to %d", place, Quote(text), low, high);
  }
  return *value;
}

std::vector<int> ParseIntegerList(std::string_view text, std::string_view place, int low,
                                  int high) {
  // As many as the largest code has columns.
  constexpr size_t kMaxItems = 1 << 22;
  std::vector<int> values;
  for (const std::string_view item : Split(text, "/,")) {
    const size_t dash = item.find('-', 1);
    const int64_t first = ParseInteger(item.substr(0, dash), place, low, high);
    const int64_t last = dash == std::string_view::npos
                             ? first
                             : ParseInteger(item.substr(dash + 1), place, first, high);
    if (values.size() + (last - first) >= kMaxItems) {
      Refuse("%s: the list has more than %d items", place, kMaxItems);
    }
    for (int64_t value = first; value <= last; ++value) values.push_back(static_cast<int>(value));
  }
  return values;
}

std::vector<double> ParseSweep(std::string_view text, std::string_view place) {
  std::vector<double> values;
  for (const std::string_view item : Split(text, ",")) {
    if (item.find(':') == std::string_view::npos) {
      values.push_back(ParseReal(item, place));
    } else {
      AppendRange(item, place, values);
    }
    if (values.size() > kMaxSweepPoints) {
      Refuse("%s: a sweep has at most %d points", place, kMaxSweepPoints);
    }
  }
  return values;
}

std::optional<double> ToDuration(std::string_view text) {
  constexpr std::string_view kUnits = "smhd";
  constexpr double kSeconds[] = {1, 60, 3600, 86400};
  if (const std::optional<double> plain = ToReal(text)) return *plain >= 0 ? plain : std::nullopt;
  const std::string lower = Lowercase(text);
  std::optional<double> total;
  for (std::string_view rest = Trim(lower); !rest.empty();) {
    const size_t unit = rest.find_first_of(kUnits);
    const std::optional<double> amount = ToReal(rest.substr(0, unit));
    if (unit == std::string_view::npos || !amount || *amount < 0) return std::nullopt;
    total = total.value_or(0) + *amount * kSeconds[kUnits.find(rest[unit])];
    rest.remove_prefix(unit + 1);
  }
  return total;
}

double ParseDurationOrZero(std::string_view text, std::string_view place) {
  const std::optional<double> seconds = ToDuration(text);
  if (!seconds) Refuse("%s: %s is not a time such as 0s, 90s, 10m or 1h30m", place, Quote(text));
  return *seconds;
}

double ParseDuration(std::string_view text, std::string_view place) {
  const double seconds = ToDuration(text).value_or(0);
  if (seconds == 0)
    Refuse("%s: %s is not a time such as 90s, 10m, 1h30m or 2d", place, Quote(text));
  return seconds;
}

std::string FormatDuration(double seconds) {
  if (seconds < 9.95) return absl::StrFormat("%.1fs", seconds);
  if (seconds >= 3 * 86400) return absl::StrFormat("%.0fd", seconds / 86400);
  const int64_t whole = std::llround(seconds);
  if (whole < 60) return absl::StrFormat("%ds", whole);
  if (whole < 3600) return absl::StrFormat("%dm%02ds", whole / 60, whole % 60);
  return absl::StrFormat("%dh%02dm", whole / 3600, whole / 60 % 60);
}

std::string GroupDigits(uint64_t count) {
  std::string text = std::to_string(count);
  for (int at = static_cast<int>(text.size()) - 3; at > 0; at -= 3) text.insert(at, ",");
  return text;
}

std::string FormatExactly(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value).ptr};
}

double RoundedForKey(double value) { return ToReal(absl::StrFormat("%.12g", value)).value_or(0); }

std::string FormatIntegerList(const std::vector<int>& values) {
  std::string text;
  for (size_t first = 0, last = 0; first < values.size(); first = ++last) {
    while (last + 1 < values.size() && values[last + 1] == values[last] + 1) ++last;
    absl::StrAppendFormat(&text, "%s%d", first > 0 ? "/" : "", values[first]);
    if (last > first) absl::StrAppendFormat(&text, "-%d", values[last]);
  }
  return text;
}

}  // namespace subfloor
