#include "worker/estimate/subgraph_growth.h"

#include <algorithm>
#include <cmath>

namespace subfloor {
namespace {

// The most variables that one path adds. From a root that makes a cycle of length 10.
constexpr int kLongestPath = 4;

// A little more than a cycle of five average variables has. Sparser subgraphs are so many that an
// ordinary frame holds some, and planting one would change nothing.
int MostUnsatisfied(const Code& code) {
  const double degree = static_cast<double>(code.edges()) / code.n();
  return std::clamp(static_cast<int>(std::lround(5 * (degree - 2))) + 1, 4, 24);
}

}  // namespace

GrowthRules::GrowthRules(const Code& code)
    : code_(code),
      max_b_(MostUnsatisfied(code)),
      allowed_(code.checks()),
      touches_(code.checks()) {}

void GrowthRules::Allow(std::span<const int> variables) {
  for (std::vector<int>& of_check : allowed_) of_check.clear();
  for (const int v : variables) {
    for (const int check : code_.variable_checks(v)) allowed_[check].push_back(v);
  }
}

void GrowthRules::StepsFrom(const Growth& growth, std::vector<Step>& steps) {
  steps.clear();
  if (growth.a == kLargestPlanted) return;
  const std::span<const int> members = growth.members();
  const bool may_stay_open = growth.open + 1 < kLongestPath && growth.a + 1 < kLargestPlanted;
  uint8_t* touches = touches_.data();
  for (const int member : members) {
    for (const int check : code_.variable_checks(member)) ++touches[check];
  }
  for (const int member : growth.open > 0 ? members.last(1) : members) {
    for (const int start : code_.variable_checks(member)) {
      if (touches[start] != 1) continue;
      // The member is the only one on this check, so every other variable is new.
      for (const int v : allowed_[start]) {
        if (v == member) continue;
        int joins = 0;
        int b = growth.b;
        for (const int check : code_.variable_checks(v)) {
          joins += touches[check] != 0 ? 1 : 0;
          b += 1 - 2 * (touches[check] & 1);
        }
        if (joins > 1 ? b <= max_b_ : may_stay_open && b <= most_b())
          steps.push_back({v, b, joins > 1 ? 0 : growth.open + 1});
      }
    }
  }
  for (const int member : members) {
    for (const int check : code_.variable_checks(member)) touches[check] = 0;
  }
}

}  // namespace subfloor
