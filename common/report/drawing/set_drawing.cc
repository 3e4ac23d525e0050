#include "common/report/drawing/set_drawing.h"

#include <absl/strings/str_format.h>
#include <algorithm>
#include <complex>
#include <numbers>
#include <tuple>
#include <utility>
#include <vector>

namespace subfloor {
namespace {

using Spot = std::complex<double>;

constexpr double kRadius = 54;
constexpr double kStub = 21;

double TotalLength(const v1::SetExample& set, const std::vector<Spot>& spots) {
  double total = 0;
  for (const v1::SetExample::Check& check : set.checks()) {
    for (const int member : check.members())
      total += std::abs(spots.at(member) - spots.at(check.members(0)));
  }
  return total;
}

// Swaps variables while that shortens the lines, which brings a long cycle onto the ring.
std::vector<Spot> PlaceVariables(const v1::SetExample& set) {
  std::vector<Spot> spots(set.variables_size());
  for (int i = 0; i < set.variables_size(); ++i)
    spots[i] = std::polar(kRadius, std::numbers::pi * (2.0 * i / set.variables_size() - 0.5));
  double best = TotalLength(set, spots);
  for (bool shorter = true; std::exchange(shorter, false);) {
    for (Spot& first : spots) {
      for (Spot& second : spots) {
        std::swap(first, second);
        if (const double length = TotalLength(set, spots); length < best - 1e-6) {
          best = length;
          shorter = true;
        } else {
          std::swap(first, second);
        }
      }
    }
  }
  return spots;
}

// Along its line, as near the middle as the checks that are already placed allow.
Spot PlaceShared(const v1::SetExample::Check& check, const std::vector<Spot>& variables,
                 const std::vector<Spot>& taken) {
  Spot middle = 0;
  for (const int member : check.members())
    middle += variables.at(member) / static_cast<double>(check.members_size());
  Spot best = middle;
  double most_room = 0;
  for (const double towards : {0.0, 0.25, -0.25, 0.45, -0.45, 0.6, -0.6}) {
    const Spot spot = middle + towards * (variables.at(check.members(0)) - middle);
    // Lines cross at the centre.
    double room = std::min(13.0, check.members_size() == 2 ? std::abs(spot) : HUGE_VAL);
    for (const Spot other : taken) room = std::min(room, std::abs(other - spot));
    if (room > most_room) std::tie(best, most_room) = std::pair(spot, room);
  }
  return best;
}

std::vector<Spot> PlaceChecks(const v1::SetExample& set, const std::vector<Spot>& variables) {
  std::vector<int> stubs(variables.size());
  for (const v1::SetExample::Check& check : set.checks())
    stubs.at(check.members(0)) += check.members_size() == 1 ? 1 : 0;
  std::vector<int> drawn(variables.size());
  std::vector<Spot> spots;
  for (const v1::SetExample::Check& check : set.checks()) {
    const int own = check.members(0);
    if (check.members_size() > 1) {
      spots.push_back(PlaceShared(check, variables, spots));
      continue;
    }
    const double fan = std::min(0.7, 3.0 / stubs[own]) * (drawn[own]++ - (stubs[own] - 1) / 2.0);
    spots.push_back(variables[own] + std::polar(kStub, std::arg(variables[own]) + fan));
  }
  return spots;
}

}  // namespace

Markup DrawSet(const v1::SetExample& set) {
  const std::vector<Spot> variables = PlaceVariables(set);
  const std::vector<Spot> checks = PlaceChecks(set, variables);
  const double size = set.variables_size() > 12 ? 2.6 : 3.8;
  std::string lines;
  Markup nodes;
  for (int i = 0; i < set.checks_size(); ++i) {
    for (const int member : set.checks(i).members()) {
      absl::StrAppendFormat(&lines, "M%.1f %.1fL%.1f %.1f", checks[i].real(), checks[i].imag(),
                            variables[member].real(), variables[member].imag());
    }
    nodes += Markup::Tag("rect", {{"x", Pixels(checks[i].real() - size)},
                                  {"y", Pixels(checks[i].imag() - size)},
                                  {"width", Pixels(2 * size)},
                                  {"height", Pixels(2 * size)},
                                  {"fill", set.checks(i).satisfied() ? "#fff" : "#d55e00"}});
  }
  for (int i = 0; i < set.variables_size(); ++i) {
    nodes +=
        Markup::Tag("circle",
                    {{"cx", Pixels(variables[i].real())},
                     {"cy", Pixels(variables[i].imag())},
                     {"r", Pixels(1.6 * size)},
                     {"fill", "#0072b2"}},
                    Markup::Tag("title", {}, absl::StrFormat("variable %d", set.variables(i))));
  }
  return Markup::Tag("svg",
                     {{"viewBox", "-82 -82 164 164"},
                      {"width", "164"},
                      {"height", "164"},
                      {"stroke", "#444"},
                      {"role", "img"},
                      {"aria-label", "The graph of one such set"}},
                     Markup::Tag("path", {{"d", lines}, {"stroke", "#888"}}) + nodes);
}

}  // namespace subfloor
