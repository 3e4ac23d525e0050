#include "worker/search/value_search.h"

#include <algorithm>

#include "absl/container/inlined_vector.h"

namespace subfloor {
namespace {

// A set over a large field can have a great many realisations. These two rough limits trade the
// time for each set against realisations that are missed.
constexpr size_t kMaxRealisations = 32;
constexpr int kMaxSteps = 100'000;

class ValueSearch {
 public:
  ValueSearch(const Field& field, const LabelledRows& set, SetFamily family, bool exact)
      : field_(field),
        set_(set),
        family_(family),
        exact_(exact),
        finished_(set.order.size()),
        unsatisfied_(set.degrees),
        logs_(set.order.size()) {
    std::vector<size_t> turn(set.order.size());
    for (size_t i = 0; i < turn.size(); ++i) turn[set.order[i]] = i;
    int edge = 0;
    for (const std::vector<int>& members : set.rows) {
      size_t last = 0;
      for (const int member : members) {
        last = std::max(last, turn[member]);
        --unsatisfied_[member];
      }
      finished_[last].push_back({&members, edge});
      edge += static_cast<int>(members.size());
      ++(members.size() == 2 ? sizes_.d2 : sizes_.d3);
    }
    sizes_.a = static_cast<int>(turn.size());
    for (const int alone : unsatisfied_) sizes_.d1 += alone;
    sizes_.b = sizes_.d1;
  }

  std::vector<Realisation> Run(int max_b) {
    for (int member = 0; member < sizes_.a; ++member) {
      if (!Content(member)) return {};
    }
    if (IsElementary(family_)) max_b = sizes_.d3 == 0 ? std::min(max_b, sizes_.d1) : -1;
    max_b = std::min(max_b, sizes_.d1 + sizes_.d2 + sizes_.d3);
    for (wanted_b_ = sizes_.d1; wanted_b_ <= max_b && Going(); ++wanted_b_) Assign(0, false);
    return std::move(found_);
  }

  int64_t steps() const { return steps_; }

 private:
  struct Row {
    const std::vector<int>* members;
    int first_edge;
  };

  // An exact search is limited only once it knows the least b.
  bool Going() const {
    return (exact_ && found_.empty()) || (found_.size() < kMaxRealisations && steps_ < kMaxSteps);
  }

  bool Content(int member) const {
    return unsatisfied_[member] <= Tolerated(family_, set_.degrees[member]);
  }

  Symbol Sum(const Row& row, int left_out = -1) const {
    Symbol sum = 0;
    int edge = row.first_edge;
    for (const int member : *row.members) {
      if (member != left_out) {
        sum = field_.Add(sum, field_.Multiply(set_.labels[edge], field_.Power(logs_[member])));
      }
      ++edge;
    }
    return sum;
  }

  // Counts in or out the unsatisfied rows that this turn finishes. Returns whether all is well.
  bool Count(size_t turn, int step, bool& wide_unsatisfied) {
    bool content = true;
    for (const Row& row : finished_[turn]) {
      if (Sum(row) == 0) continue;
      sizes_.b += step;
      wide_unsatisfied = wide_unsatisfied || row.members->size() > 2;
      for (const int member : *row.members) {
        unsatisfied_[member] += step;
        content = content && Content(member);
      }
    }
    return content && sizes_.b <= wanted_b_;
  }

  void Assign(size_t turn, bool wide_unsatisfied) {
    if (turn == logs_.size()) {
      if (sizes_.b == wanted_b_) Record(wide_unsatisfied);
      return;
    }
    for (const int log : ValuesToTry(turn)) {
      if (!Going()) return;
      ++steps_;
      logs_[set_.order[turn]] = log;
      bool wide = wide_unsatisfied;
      if (Count(turn, 1, wide)) Assign(turn + 1, wide);
      Count(turn, -1, wide);
    }
  }

  // As logarithms. Unless all the rows that this turn finishes may be unsatisfied, the value has to
  // be one that satisfies some row, which in a large field are few.
  absl::InlinedVector<int, 8> ValuesToTry(size_t turn) const {
    if (turn == 0) return {0};
    const int member = set_.order[turn];
    const auto rows = static_cast<int>(finished_[turn].size());
    absl::InlinedVector<int, 8> logs;
    if (sizes_.b + rows <= wanted_b_ &&
        unsatisfied_[member] + rows <= Tolerated(family_, set_.degrees[member])) {
      for (int log = 0; log < field_.q() - 1; ++log) logs.push_back(log);
      return logs;
    }
    for (const Row& row : finished_[turn]) {
      const Symbol rest = field_.Negate(Sum(row, member));
      if (rest == 0) continue;
      const auto own = std::ranges::find(*row.members, member) - row.members->begin();
      const int log = field_.Log(field_.Divide(rest, set_.labels[row.first_edge + own]));
      if (std::ranges::count(logs, log) == 0) logs.push_back(log);
    }
    return logs;
  }

  void Record(bool wide_unsatisfied) {
    const WordAnalysis word = JudgeWord(sizes_, wide_unsatisfied, set_.degrees, unsatisfied_);
    if (family_ == SetFamily::kOscillating && word.stability != Stability::kOscillating) return;
    found_.push_back({word.set_class, logs_});
  }

  const Field& field_;
  const LabelledRows& set_;
  SetFamily family_;
  bool exact_;
  std::vector<std::vector<Row>> finished_;  // By the turn of their last member.
  std::vector<int> unsatisfied_;            // By member.
  std::vector<uint8_t> logs_;
  SetClass sizes_;
  int wanted_b_ = 0;
  int64_t steps_ = 0;
  std::vector<Realisation> found_;
};

}  // namespace

std::vector<Realisation> SearchValues(const Field& field, const LabelledRows& set, SetFamily family,
                                      int max_b, ValueEffort& effort) {
  // A rough figure for the cost of starting a search, in its own steps.
  constexpr int kStepsToSetUp = 40;
  ValueSearch search(field, set, family, effort.exact);
  std::vector<Realisation> found = search.Run(max_b);
  effort.steps += kStepsToSetUp + search.steps();
  return found;
}

}  // namespace subfloor
