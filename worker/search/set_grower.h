// A set grows from its root. Each step takes one check that touches the set, and either adds one of
// its variables or *closes* it, which rules all the others out. Siblings that were tried earlier
// are ruled out too, so every connected set comes up once. A check is *bad* while it would be
// unsatisfied; bad checks are settled first, since few of them may be closed.
//
// A branch ends when the variables still to come cannot mend enough bad checks. A newcomer mends
// the bad checks that it is on. Its other checks turn bad unless a fellow newcomer is on them too,
// and two variables share at most `overlap` checks.
#pragma once

#include <algorithm>
#include <array>
#include <climits>
#include <cstring>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "worker/search/enumerator.h"

namespace subfloor {

// The most checks that two variables share.
template <class Graph>
int LargestOverlap(const Graph& graph, std::span<const int> roots) {
  std::vector<int> shared(graph.n());
  int largest = 1;
  for (const int v : roots) {
    for (const int step : {1, -1}) {
      for (const int c : graph.variable_checks(v)) {
        for (const int w : graph.check_variables(c)) {
          if (w != v) largest = std::max(largest, shared[w] += step);
        }
      }
    }
  }
  return largest;
}

// An upper bound on the sum of the `count` largest of some small numbers.
class TopSum {
 public:
  void Add(int value, int copies = 1) {
    if (value <= 0) return;
    copies_[std::min(value, kCap)] += copies;
    largest_ = std::max(largest_, value);
  }

  int Of(int count) const {
    int sum = 0;
    for (int value = std::min(largest_, kCap); value > 0 && count > 0; --value) {
      const int taken = std::min(count, copies_[value]);
      sum += taken * (value == kCap ? largest_ : value);
      count -= taken;
    }
    return sum;
  }

 private:
  // Larger values are rare and are all counted as the largest one seen, which keeps the sum an
  // upper bound.
  static constexpr int kCap = 7;
  std::array<int, kCap + 1> copies_{};
  int largest_ = 0;
};

// Grows the sets of a Code, or of any graph with the same accessors. The graph's edges may move
// between calls, as long as its degrees stay and no two variables share more than `overlap` checks.
// The graph and `stop` outlive it.
template <class Graph>
class SetGrower {
 public:
  using Visitor = std::function<bool(std::span<const int>)>;

  SetGrower(const Graph& graph, const SearchRange& range, int overlap, const std::stop_token& stop)
      : graph_(graph),
        range_(range),
        stop_(stop),
        binary_(graph.q() == 2),
        max_check_degree_(IsElementary(range.family) ? 2 : INT_MAX),
        overlap_(overlap),
        variables_(graph.n()),
        checks_(graph.checks()),
        shared_(graph.n() + 1) {
    for (int v = 0; v < graph.n(); ++v) {
      Variable& variable = variables_[v];
      variable.degree = graph.variable_degree(v);
      variable.needed = variable.degree - Tolerated(range.family, variable.degree);
      if (variable.needed > variable.degree) variable.barred = 1;
      if (variable.barred != 0 || variable.degree == 0) continue;
      lightest_.degree = std::min(lightest_.degree, variable.degree);
      lightest_.needed = std::min(lightest_.needed, variable.needed);
    }
  }

  // Begins a search from this many roots, with no effort spent.
  void Begin(const SearchPart& part, size_t roots) {
    part_ = part;
    effort_ = {};
    branches_ = 0;
    // Deep enough for every part to get many branches.
    const double fan = std::max(2.0, 1.0 * graph_.edges() / graph_.checks() - 1);
    auto branches = static_cast<double>(roots);
    for (split_size_ = 1; branches < 32.0 * part.parts && split_size_ < range_.size;
         branches *= fan)
      ++split_size_;
  }

  // Visits each set that holds `root`, for as long as `visit` returns true.
  void GrowFrom(int root, const Visitor& visit) {
    visit_ = &visit;
    if (variables_[root].barred == 0) Try(root);
  }

  // Keeps a variable out of all later sets.
  void Bar(int variable) { ++variables_[variable].barred; }

  const SearchEffort& effort() const { return effort_; }

 private:
  struct Variable {
    int touched = 0;  // Its checks that touch the set.
    int bad = 0;      // Those of them that are bad.
    int barred = 0;   // Reasons why it cannot join.
    int degree = 0;
    int needed = 0;  // Satisfied checks that it needs as a member.
  };
  struct Check {
    int degree = 0;
    bool closed = false;
    int saved = 0;  // Only while CanCover runs.
  };
  // What a newcomer must bring for the branch to stay possible.
  struct Demand {
    int help = 0;  // Its checks that fellow newcomers can share.
    int least_gain = 0;
    // If one that mends several checks has to come, the first such variable to try.
    int mender = -1;
  };

  // The first four fields of a Variable, which one instruction can add to.
  using Counts = int __attribute__((vector_size(4 * sizeof(int))));
  static void AddCounts(Counts change, Variable& variable) {
    Counts counts;
    std::memcpy(&counts, &variable, sizeof(counts));
    counts += change;
    std::memcpy(static_cast<void*>(&variable), &counts, sizeof(counts));
  }

  bool IsBad(int degree) const { return binary_ ? degree % 2 == 1 : degree == 1; }
  int Missing() const { return range_.size - static_cast<int>(members_.size()); }

  // A newcomer's checks that would turn bad.
  int Exposed(const Variable& w) const { return w.degree - (binary_ ? w.bad : w.touched); }
  bool CanBeContent(const Variable& w, int help) const {
    return w.degree - Exposed(w) + help >= w.needed;
  }
  int Gain(const Variable& w, int help) const { return w.bad - std::max(0, Exposed(w) - help); }

  void Try(int w) {
    if (std::ssize(members_) + 1 == split_size_ && branches_++ % part_.parts != part_.number)
      return;
    if (++effort_.nodes > part_.max_nodes ||
        (effort_.nodes % 4096 == 0 && stop_.stop_requested())) {
      effort_.complete = false;
      return;
    }
    members_.push_back(w);
    if (Missing() == 0) {
      Finish(w);
    } else {
      const size_t shared_before = shared_count_;
      Change<1>(w);
      Branch();
      Change<-1>(w);
      shared_count_ = shared_before;
    }
    members_.pop_back();
  }

  // The last member needs none of the bookkeeping for newcomers.
  void Finish(int last) {
    int b = bad_checks_;
    for (const int c : graph_.variable_checks(last)) {
      const int degree = checks_[c].degree++;
      b += (IsBad(degree + 1) ? 1 : 0) - (IsBad(degree) ? 1 : 0);
    }
    const auto content = [&](int v) {
      int satisfied = 0;
      for (const int c : graph_.variable_checks(v)) satisfied += IsBad(checks_[c].degree) ? 0 : 1;
      return satisfied >= variables_[v].needed;
    };
    if (b <= range_.max_b && std::ranges::all_of(members_, content) && !(*visit_)(members_)) {
      effort_.complete = false;
    }
    for (const int c : graph_.variable_checks(last)) --checks_[c].degree;
  }

  // Adds or takes away a member.
  template <int kStep>
  void Change(int member) {
    Variable* variables = variables_.data();
    variables[member].barred += kStep;
    for (const int c : graph_.variable_checks(member)) {
      const int before = checks_[c].degree;
      const int after = checks_[c].degree += kStep;
      const int bad = (IsBad(after) ? 1 : 0) - (IsBad(before) ? 1 : 0);
      bad_checks_ += bad;
      if (kStep > 0 && before == 0) {
        int* shared = shared_.data();
        size_t count = shared_count_;
        for (const int w : graph_.check_variables(c)) {
          ++variables[w].bad;
          shared[count] = w;
          count += ++variables[w].touched == 2 ? 1 : 0;
        }
        shared_count_ = count;
        continue;
      }
      const int touched = after == 0 ? -1 : 0;
      const int barred = std::max(before, after) == max_check_degree_ ? kStep : 0;
      const Counts change = {touched, bad, barred, 0};
      for (const int w : graph_.check_variables(c)) AddCounts(change, variables[w]);
    }
  }

  // Whether the missing members could still make a set, and what each must bring if so.
  bool Feasible(Demand& demand) {
    const int missing = Missing();
    demand.help = overlap_ * (missing - 1);
    TopSum gains;
    TopSum mended;
    bool any = CanBeContent(lightest_, demand.help);
    if (any) {
      gains.Add(Gain(lightest_, demand.help), missing);
      mended.Add(1, missing);
    }
    for (size_t i = 0; i < shared_count_; ++i) {
      const Variable& w = variables_[shared_[i]];
      if (w.barred != 0 || !CanBeContent(w, demand.help)) continue;
      any = true;
      gains.Add(Gain(w, demand.help));
      mended.Add(w.bad);
    }
    const int excess = bad_checks_ - range_.max_b;
    demand.least_gain = excess - gains.Of(missing - 1);
    if (!any || gains.Of(missing) < excess) return false;
    // The members too need mending: each of its checks of degree 1 belongs to it alone.
    int wanted = 0;
    for (const int v : members_) {
      const Variable& member = variables_[v];
      int lacking = member.needed - member.degree;
      if (lacking + member.bad <= 0) continue;
      if (lacking + member.bad > overlap_ * missing) return false;
      for (const int c : graph_.variable_checks(v)) lacking += checks_[c].degree == 1 ? 1 : 0;
      wanted += std::max(0, lacking);
    }
    return wanted <= mended.Of(missing) && (!part_.covers || excess <= missing || CanCover(demand));
  }

  // With more checks to mend than members to come, some newcomers must mend several. One that mends
  // k spends a k-th of itself on each, so each check costs at least that of its best neighbour.
  bool CanCover(Demand& demand) {
    constexpr int kWhole =
        840;  // Every k up to 8 divides it. A larger k only rounds the cost down.
    int saved = 0;
    std::pair<int, int> best;
    covered_.clear();
    for (const int v : std::span(shared_).first(shared_count_)) {
      const Variable& w = variables_[v];
      if (w.bad < 2 || !CanJoin(w, demand)) continue;
      if (const std::pair rank(w.bad, -w.degree); rank > best) {
        best = rank;
        demand.mender = v;
      }
      const int saves = kWhole - kWhole / w.bad;
      for (const int c : graph_.variable_checks(v)) {
        Check& check = checks_[c];
        if (!IsBad(check.degree) || check.saved >= saves) continue;
        if (check.saved == 0) covered_.push_back(c);
        saved += saves - std::exchange(check.saved, saves);
      }
    }
    for (const int c : covered_) checks_[c].saved = 0;
    const int excess = bad_checks_ - range_.max_b;
    // A check that need not be mended had saved a half or more.
    const int left_out = std::max(0, static_cast<int>(covered_.size()) - excess);
    return (excess - Missing()) * kWhole <= saved - left_out * kWhole / 2;
  }

  bool CanJoin(const Variable& w, const Demand& demand) const {
    return w.barred == 0 && CanBeContent(w, demand.help) &&
           Gain(w, demand.help) >= demand.least_gain;
  }

  // An open bad check of the member that can least afford it; failing that any open check, or -1.
  // `closable` says whether it may be left as it is.
  int PickCheck(bool& closable) const {
    int picked = -1;
    int least_rank = INT_MAX;
    for (const int v : members_) {
      if (variables_[v].bad == 0 && picked >= 0) continue;
      int spare = variables_[v].degree - variables_[v].needed;
      int open_bad = -1;
      for (const int c : graph_.variable_checks(v)) {
        const Check& check = checks_[c];
        if (check.closed) {
          spare -= IsBad(check.degree) ? 1 : 0;
        } else if (IsBad(check.degree)) {
          open_bad = c;
        } else if (picked < 0 && check.degree < max_check_degree_) {
          picked = c;
        }
      }
      if (open_bad >= 0 && spare < least_rank) {
        picked = open_bad;
        least_rank = spare;
      }
    }
    closable = least_rank == INT_MAX || (least_rank > 0 && closed_bad_ < range_.max_b);
    return picked;
  }

  void Branch() {
    Demand demand;
    if (!Feasible(demand)) return;
    // Such variables are far fewer than a check's, so the search branches on them.
    if (demand.mender >= 0) {
      if (effort_.complete) Try(demand.mender);
      ++variables_[demand.mender].barred;
      Branch();
      --variables_[demand.mender].barred;
      return;
    }
    bool closable = false;
    const int check = PickCheck(closable);
    if (check < 0) return;
    const std::span<const int> candidates = graph_.check_variables(check);
    for (const int w : candidates) {
      Variable& candidate = variables_[w];
      if (effort_.complete && CanJoin(candidate, demand)) Try(w);
      ++candidate.barred;
    }
    if (closable) {
      const int bad = IsBad(checks_[check].degree) ? 1 : 0;
      checks_[check].closed = true;
      closed_bad_ += bad;
      Branch();
      closed_bad_ -= bad;
      checks_[check].closed = false;
    }
    for (const int w : candidates) --variables_[w].barred;
  }

  const Graph& graph_;
  const SearchRange range_;
  SearchPart part_;
  const Visitor* visit_ = nullptr;
  const std::stop_token& stop_;
  const bool binary_;
  const int max_check_degree_;
  const int overlap_;
  // Does at least as well as any variable that touches the set once or not at all.
  Variable lightest_{.touched = 1, .bad = 1, .degree = kMaxChecks, .needed = kMaxChecks};
  int split_size_ = 1;  // Branches are dealt out to the parts at this many members.
  int64_t branches_ = 0;

  std::vector<Variable> variables_;
  std::vector<Check> checks_;
  std::vector<int> members_;
  std::vector<int> shared_;  // A stack of the variables that touch the set twice or more.
  size_t shared_count_ = 0;
  std::vector<int> covered_;
  int bad_checks_ = 0;
  int closed_bad_ = 0;
  SearchEffort effort_;
};

}  // namespace subfloor
