#include "worker/design/designers/expanded.h"

#include <map>

#include "absl/strings/str_format.h"
#include "common/code/cycles.h"
#include "common/text/numbers.h"
#include "worker/search/census.h"

namespace subfloor {
namespace {

// The check is a safeguard, and should not take longer than the design. This is a rough limit.
constexpr uint64_t kMaxSearchNodes = 100'000'000;

[[noreturn]] void Disagree(const std::string& what, uint64_t designed, uint64_t found) {
  throw std::runtime_error(
      absl::StrFormat("the design counted %d %s, but its matrix has %d; please report this",
                      designed, what, found));
}

}  // namespace

const Code& KeepCode(Code code, BuiltDesign& built) {
  built.n = code.n();
  built.design_rate = 1 - static_cast<double>(code.checks()) / code.n();
  return built.code.emplace(std::move(code));
}

void CheckCycles(const Code& code, uint64_t cycles6, const std::string& what, BuiltDesign& built) {
  const CycleCounts found = CountShortCycles(code);
  if (found.cycles4 != 0) Disagree("4-cycles", 0, found.cycles4);
  if (found.cycles6 != cycles6) Disagree("6-cycles", cycles6, found.cycles6);
  built.checks.push_back(
      absl::StrFormat("The general cycle counter agrees: %s has %s 6-cycles and no 4-cycle.", what,
                      GroupDigits(cycles6)));
}

void CheckSets(const Code& code, const Symmetry& symmetry,
               const std::vector<std::pair<SetShape, uint64_t>>& counts, int max_a, int max_b,
               bool all_shapes, const std::stop_token& stop, BuiltDesign& built) {
  const Orbits orbits(code, symmetry);
  std::map<std::string, uint64_t> found;
  const std::string range =
      absl::StrFormat("a %s %d and b <= %d", all_shapes ? "<=" : "=", max_a, max_b);
  for (int a = all_shapes ? 1 : max_a; a <= max_a; ++a) {
    const SearchRange size{SetFamily::kAbsorbing, a, max_b};
    Census census(code, orbits, size);
    const auto add = [&](std::span<const int> set) {
      census.Add(set);
      return true;
    };
    if (!EnumerateSets(code, orbits, size, {.max_nodes = kMaxSearchNodes}, add, stop).complete) {
      built.checks.push_back("Not checked: the search for sets with " + range +
                             " takes too long here; `subfloor sets` runs it in full.");
      return;
    }
    for (const auto& [key, row] : census.Sets()) found[key.second] += row.count;
  }
  uint64_t total = 0;
  for (const auto& [shape, count] : counts) {
    if (found[shape.name] != count) Disagree("sets '" + shape.name + "'", count, found[shape.name]);
    found.erase(shape.name);
    total += count;
  }
  if (all_shapes && !found.empty())
    Disagree("sets '" + found.begin()->first + "'", 0, found.begin()->second);
  built.checks.push_back(
      absl::StrFormat("The exhaustive search agrees: %s absorbing sets%s with %s in %s bits.",
                      total == 0 ? "no" : GroupDigits(total), all_shapes ? "" : " of this shape",
                      range, GroupDigits(code.n())));
}

void CheckAvoided(const DesignSettings& settings, const Code& code, const Symmetry& symmetry,
                  const std::vector<std::pair<SetShape, uint64_t>>& counts,
                  const std::stop_token& stop, BuiltDesign& built) {
  built.design.cycles6 = CountShortCycles(code).cycles6;
  if (settings.shape.empty())
    return CheckSets(code, symmetry, counts, settings.max_a, settings.max_b, true, stop, built);
  const SetShape shape = ParseShape(settings.shape, settings.gamma);
  if (IsAbsorbing(shape))
    return CheckSets(code, symmetry, counts, shape.a, shape.b, false, stop, built);
  built.checks.emplace_back(
      "Not checked: the shape is no absorbing set, so the exhaustive search does not list it.");
}

std::string RecipeList(const std::string& key, const std::vector<int>& values) {
  // Shorter runs are easier to read in full.
  constexpr int kShortestRange = 5;
  std::string text = "," + key;
  for (int i = 0; i < std::ssize(values);) {
    int run = 1;
    while (i + run < std::ssize(values) && values[i + run] == values[i] + run) ++run;
    absl::StrAppendFormat(&text, "%c%d", i == 0 ? '=' : '/', values[i]);
    if (run >= kShortestRange) absl::StrAppendFormat(&text, "-%d", values[i + run - 1]);
    i += run >= kShortestRange ? run : 1;
  }
  return text;
}

}  // namespace subfloor
