#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// A finite decimal number, or nothing if `text` is anything else.
std::optional<double> ToReal(std::string_view text);

// A whole number, also when written as 1.0 or 1e9.
std::optional<int64_t> ToInteger(std::string_view text);

// The functions below throw InputError, with `place` (a flag or a key) at the head of the message.

double ParseReal(std::string_view text, std::string_view place);
int64_t ParseInteger(std::string_view text, std::string_view place, int64_t low, int64_t high);

// Whole numbers and ranges between slashes or commas: "0/1/3", "0,1,3", "0-26/30".
std::vector<int> ParseIntegerList(std::string_view text, std::string_view place, int low, int high);

// Far more than a curve needs, so a range with a mistyped step is refused.
inline constexpr int kMaxSweepPoints = 1000;

// Values and inclusive first:step:last ranges between commas: "4:0.25:5", "4,4.5".
std::vector<double> ParseSweep(std::string_view text, std::string_view place);

// Seconds in "90", "90s", "10m", "1h30m" or "2d". Only ParseDuration refuses a time of zero.
std::optional<double> ToDuration(std::string_view text);
double ParseDuration(std::string_view text, std::string_view place);
double ParseDurationOrZero(std::string_view text, std::string_view place);

// "0.4s", "12s", "3m20s", "5h02m", "12d".
std::string FormatDuration(double seconds);

// Twelve digits, so that the last bit of a library function does not reach a point's key.
double RoundedForKey(double value);

// Ascending numbers in the form that ParseIntegerList reads, with runs as ranges.
std::string FormatIntegerList(const std::vector<int>& values);

// The shortest text that reads back as `value`.
std::string FormatExactly(double value);

// "1,234,567".
std::string GroupDigits(uint64_t count);

}  // namespace subfloor
