#include "common/recipes/parameters.h"

#include <absl/strings/str_join.h>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "common/code/circulants.h"
#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// Whether `decimal` is the fraction to two places.
bool IsRoundedFraction(std::string_view decimal, std::string_view fraction) {
  const std::vector<std::string_view> parts = Split(fraction, "/");
  const std::optional<double> value = ToReal(decimal);
  if (parts.size() != 2 || !value) return false;
  const std::optional<double> above = ToReal(parts[0]);
  const std::optional<double> below = ToReal(parts[1]);
  return above && below && std::abs(*above / *below - *value) < 0.005;
}

}  // namespace

Parameters::Parameters(std::string_view text, std::vector<std::string> keys) {
  keys.insert(keys.end(), {"q", "seed"});
  if (Trim(text).empty()) return;
  for (const std::string_view pair : Split(text, ",")) {
    const size_t equals = pair.find('=');
    if (equals == std::string_view::npos) {
      Refuse("%s is not key=value; lists use slashes, as in rows=0/1/3", Quote(pair));
    }
    const std::string key = Lowercase(Trim(pair.substr(0, equals)));
    if (std::ranges::count(keys, key) == 0) {
      Refuse("unknown key %s; %s", Quote(key), Suggest(key, keys));
    }
    if (!values_.emplace(key, pair.substr(equals + 1)).second) Refuse("%s is given twice", key);
  }
}

int Parameters::Integer(const std::string& key, int low, int high) const {
  return static_cast<int>(ParseInteger(Text(key), key, low, high));
}

std::vector<int> Parameters::List(const std::string& key, int low, int high) const {
  return ParseIntegerList(Text(key), key, low, high);
}

std::string Parameters::Choice(const std::string& key,
                               const std::vector<std::string>& choices) const {
  const std::string all = absl::StrJoin(choices, ", ");
  if (!Has(key)) Refuse("%s is missing; the choices are %s", key, all);
  const std::string given = Lowercase(Trim(Text(key)));
  for (const std::string& choice : choices) {
    if (given == choice || IsRoundedFraction(given, choice)) return choice;
  }
  Refuse("%s: there is no %s; the choices are %s", key, Quote(given), all);
}

std::vector<int> Parameters::Multipliers(const std::string& key, int p, int count) const {
  std::vector<int> values(count);
  std::iota(values.begin(), values.end(), 0);
  if (Has(key)) values = List(key, 0, p - 1);
  std::set<int> seen;
  for (const int value : values) {
    if (!seen.insert(value).second) Refuse("%s lists %d twice", key, value);
  }
  return values;
}

int Parameters::Prime() const {
  const int p = Integer("p", 2, kMaxVariables);
  CheckPrime(p);
  return p;
}

uint64_t Parameters::Seed() const {
  return Has("seed") ? ParseInteger(Text("seed"), "seed", 0, INT64_MAX) : 1;
}

const std::string& Parameters::Text(const std::string& key) const {
  if (!Has(key)) Refuse("%s is missing", key);
  return values_.at(key);
}

}  // namespace subfloor
