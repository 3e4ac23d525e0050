#include "worker/design/array_codes/cutting_vector.h"

#include <algorithm>
#include <utility>

#include "common/input_error.h"

namespace subfloor {
namespace {

// A rough limit on the memory and the time that listing the block cycles takes.
constexpr int64_t kMaxCopies = 50'000'000;

// How often the chain holds a copy whose edges in `moved` go down. Check c has edges 2c and 2c + 1.
int64_t TimesInChain(const SetShape& shape, unsigned moved, int length) {
  constexpr int kUnknown = INT16_MAX;
  std::vector<int> position(shape.a, kUnknown);
  position[0] = 0;
  for (int sweep = 0; sweep <= shape.a; ++sweep) {
    for (size_t check = 0; check < shape.checks.size(); ++check) {
      int& first = position[shape.checks[check][0]];
      int& second = position[shape.checks[check][1]];
      const int step =
          static_cast<int>(moved >> 2 * check & 1) - static_cast<int>(moved >> (2 * check + 1) & 1);
      if (first == kUnknown && second == kUnknown) continue;
      if (first == kUnknown) first = second - step;
      if (second == kUnknown) second = first + step;
      if (second != first + step) return 0;
    }
  }
  return std::max(0, length - (std::ranges::max(position) - std::ranges::min(position)));
}

// How one entry of the vector moves a copy's edges. From `from` on, the edges in `moved` go down.
struct Steps {
  struct Step {
    int from;
    unsigned moved;
  };
  std::array<Step, 5> steps = {Step{0, 0}};
  int count = 1;

  void Add(int column, unsigned edge) {
    int at = count++;
    for (; steps[at - 1].from > column + 1; --at) steps[at] = steps[at - 1];
    steps[at] = {column + 1, steps[at - 1].moved};
    for (int i = 0; i < at; ++i) steps[i].moved |= edge;
  }
};

}  // namespace

SetShape Triangle(int gamma) { return ParseShape("ab ac bc", gamma); }
SetShape Diamond() { return ParseShape("ab ac ad bc bd", 3); }

CutCounter::CutCounter(const SetShape& shape, int p, const std::vector<int>& rows,
                       const std::vector<int>& columns, int length)
    : kappa_(std::ssize(columns)) {
  const Target target{shape, RowLabellings(shape)};
  if (CountCopies(target, rows, p) / p > kMaxCopies)
    Refuse("p = %d is too large for %d rows; the limit is %d block cycles", p, rows.size(),
           kMaxCopies);
  std::vector<int16_t> place(p, -1);
  for (int i = 0; i < std::ssize(columns); ++i) place[columns[i]] = static_cast<int16_t>(i);
  for (const RowLabelling& labelling : target.labellings) {
    Kind& kind = kinds_.emplace_back();
    for (size_t check = 0; check < shape.checks.size(); ++check) {
      for (const int v : shape.checks[check]) kind.edges.push_back({v, labelling.groups[check]});
    }
    for (unsigned moved = 0; moved < 1U << kind.edges.size(); ++moved)
      kind.times.push_back(p * TimesInChain(shape, moved, length));
    VisitBlockCopies(target, labelling, rows, p, [&](const std::vector<int>& groups) {
      Copy copy{};
      std::ranges::transform(groups, copy.begin(), [&](int j) { return place[j]; });
      if (std::ranges::count(copy, -1) == 0) kind.copies.push_back(copy);
    });
    copies_ += std::ssize(kind.copies);
  }
}

int64_t CutCounter::Count(const std::vector<int>& cut) const {
  int64_t count = 0;
  for (const Kind& kind : kinds_) {
    for (const Copy& copy : kind.copies) {
      unsigned moved = 0;
      for (size_t edge = 0; edge < kind.edges.size(); ++edge) {
        moved |= (copy[kind.edges[edge].variable] >= cut[kind.edges[edge].row] ? 1U : 0U) << edge;
      }
      count += kind.times[moved];
    }
  }
  return count;
}

// A copy's count is constant on a few rectangles of the two values, so it goes into a table of
// differences, whose running sums are then the counts of all pairs at once.
int64_t CutCounter::ChoosePair(std::vector<int>& cut, int row) const {
  const int64_t side = kappa_ + 1;
  std::vector<int64_t> table(side * side);
  for (const Kind& kind : kinds_) {
    for (const Copy& copy : kind.copies) {
      unsigned moved = 0;
      Steps down;
      Steps across;
      for (size_t edge = 0; edge < kind.edges.size(); ++edge) {
        const auto [variable, own] = kind.edges[edge];
        if (own == row || own == row + 1) {
          (own == row ? down : across).Add(copy[variable], 1U << edge);
        } else if (copy[variable] >= cut[own]) {
          moved |= 1U << edge;
        }
      }
      std::array<int64_t, 5> above{};
      for (int x = 0; x < down.count; ++x) {
        int64_t* line = &table[down.steps[x].from * side];
        int64_t left = 0;
        for (int y = 0; y < across.count; ++y) {
          const int64_t times = kind.times[moved | down.steps[x].moved | across.steps[y].moved];
          const int64_t rise = times - std::exchange(above[y], times);
          line[across.steps[y].from] += rise - std::exchange(left, rise);
        }
      }
    }
  }
  const int low = row > 0 ? cut[row - 1] + 1 : 0;
  const int64_t end = row + 2 < std::ssize(cut) ? cut[row + 2] : side;
  int64_t least = INT64_MAX;
  std::vector<int64_t> counts(side);
  for (int x = 0; x < end; ++x) {
    int64_t rise = 0;
    for (int y = 0; y < end; ++y) {
      counts[y] += rise += table[x * side + y];
      if (x < low || y <= x || counts[y] >= least) continue;
      least = counts[y];
      cut[row] = x;
      cut[row + 1] = y;
    }
  }
  return least;
}

int64_t DescendFrom(const CutCounter& counter, std::vector<int>& cut, const std::stop_token& stop) {
  int64_t count = counter.Count(cut);
  for (int64_t before = INT64_MAX; count < before && !stop.stop_requested();) {
    before = count;
    for (int row = 0; row + 1 < std::ssize(cut); ++row) count = counter.ChoosePair(cut, row);
  }
  return count;
}

}  // namespace subfloor
