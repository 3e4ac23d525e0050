#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace subfloor {

// The key=value pairs of a recipe. Everything here throws InputError, also for a missing key.
class Parameters {
 public:
  // Every recipe takes q and seed beside its own keys.
  Parameters(std::string_view text, std::vector<std::string> keys);

  bool Has(const std::string& key) const { return values_.contains(key); }

  int Integer(const std::string& key, int low, int high) const;
  std::vector<int> List(const std::string& key, int low, int high) const;
  // One of `choices`, which are in lower case. A rate may also be given as a decimal.
  std::string Choice(const std::string& key, const std::vector<std::string>& choices) const;

  // Distinct multipliers below p, which are 0 to count - 1 when the key is left out.
  std::vector<int> Multipliers(const std::string& key, int p, int count) const;
  int Prime() const;
  uint64_t Seed() const;

 private:
  const std::string& Text(const std::string& key) const;

  std::map<std::string, std::string> values_;
};

}  // namespace subfloor
