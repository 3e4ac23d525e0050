#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "common/code/ensemble.h"
#include "common/stop_scope.h"

namespace subfloor {

struct EvolutionPlan {
  std::optional<int> iterations;
  bool layered = false;
  double ber = 1e-6;  // It counts as decoded.
  int changing = 0;   // The decoder's rule changes for this many iterations.
};

// Follows the distribution of the messages on each kind of edge. The Rules give:
//   Message Silent(), and Mix(Message&, weight, Message), which adds to one that starts as {};
//   Sum Channel(copies, iteration), SumOf(Message), Add(Sum, Sum), and Message ToCheck(Sum);
//   Parity Certain(), ParityOf(Message), Join(Parity, Parity), and Message ToVariable(Parity,
//   iteration); double Errors(Sum).
template <typename Rules>
class Evolution {
 public:
  Evolution(const Ensemble& ensemble, const Rules& rules)
      : ensemble_(ensemble),
        rules_(rules),
        edges_(ensemble.kinds_of_edge),
        users_(edges_.size()),
        from_checks_(edges_.size(), rules.SumOf(rules.Silent())) {
    for (const Ensemble::Node& variable : ensemble.variables) {
      for (const int kind : variable.edges) {
        edges_[kind] += variable.count;
        if (users_[kind].empty() || users_[kind].back() != &variable)
          users_[kind].push_back(&variable);
      }
    }
  }

  bool Decodes(const EvolutionPlan& plan) {
    // The wave of a long coupled chain needs thousands. Any other has got stuck long before.
    constexpr int kWithoutLimit = 20'000;
    constexpr int kBetweenLooks = 20;
    constexpr double kLeastFall = 1e-5;
    double before = 1;
    for (iteration_ = 0; iteration_ < plan.iterations.value_or(kWithoutLimit); ++iteration_) {
      std::vector<Parity> to_checks =
          plan.layered ? std::vector<Parity>(edges_.size()) : AllToChecks();
      for (const std::vector<Ensemble::Node>& layer : ensemble_.layers) {
        ThrowIfStopped();
        const std::vector<int> kinds = KindsOf(layer);
        for (const int kind : plan.layered ? kinds : std::vector<int>())
          to_checks[kind] = ToChecks(kind);
        Update(layer, kinds, to_checks);
      }
      const double errors = Errors();
      if (errors <= plan.ber) return true;
      if (iteration_ % kBetweenLooks != 0 || iteration_ < plan.changing) continue;
      if (errors > (1 - kLeastFall) * before) return false;
      before = errors;
    }
    return false;
  }

 private:
  using Message = typename Rules::Message;
  using Sum = typename Rules::Sum;
  using Parity = typename Rules::Parity;

  static std::vector<int> KindsOf(const std::vector<Ensemble::Node>& layer) {
    std::vector<int> kinds;
    for (const Ensemble::Node& check : layer)
      kinds.insert(kinds.end(), check.edges.begin(), check.edges.end());
    std::ranges::sort(kinds);
    kinds.erase(std::unique(kinds.begin(), kinds.end()), kinds.end());
    return kinds;
  }

  // Gives `take` each kind of the node's edges, how many it has of it, and `start` combined with
  // the values of all its edges but one of that kind.
  template <typename Value, typename Combine, typename Take>
  static void VisitAllButOne(const std::vector<int>& edges, const std::vector<Value>& values,
                             Value start, const Combine& combine, const Take& take) {
    std::vector<Value> after(edges.size());  // Of the edges from each on.
    const auto first_end = std::ranges::count(edges, edges.empty() ? 0 : edges[0]);
    for (auto i = std::ssize(edges) - 1; i >= first_end && first_end > 0; --i)
      after[i] =
          i + 1 == std::ssize(edges) ? values[edges[i]] : combine(after[i + 1], values[edges[i]]);
    for (size_t i = 0, alike = 1; i < edges.size(); ++i, ++alike) {
      if (i + 1 == edges.size()) return take(edges[i], alike, start);
      if (edges[i + 1] != edges[i])
        take(edges[i], std::exchange(alike, 0), combine(start, after[i + 1]));
      start = combine(start, values[edges[i]]);
    }
  }

  // Leaves out one edge of the kind `without`, if it has any.
  Sum Total(const Ensemble::Node& variable, int without) const {
    Sum sum = rules_.Channel(variable.copies, iteration_);
    for (const int kind : variable.edges) {
      if (kind == without) {
        without = -1;
      } else {
        sum = rules_.Add(sum, from_checks_[kind]);
      }
    }
    return sum;
  }

  Parity ToChecks(int kind) const {
    Message message{};
    for (const Ensemble::Node* variable : users_[kind]) {
      const auto alike = static_cast<double>(std::ranges::count(variable->edges, kind));
      rules_.Mix(message, variable->count * alike / edges_[kind],
                 rules_.ToCheck(Total(*variable, kind)));
    }
    return rules_.ParityOf(message);
  }

  std::vector<Parity> AllToChecks() const {
    std::vector<Message> messages(edges_.size());
    for (const Ensemble::Node& variable : ensemble_.variables) {
      ThrowIfStopped();
      VisitAllButOne(
          variable.edges, from_checks_, rules_.Channel(variable.copies, iteration_),
          [&](const Sum& x, const Sum& y) { return rules_.Add(x, y); },
          [&](int kind, size_t alike, const Sum& sum) {
            rules_.Mix(messages[kind], variable.count * static_cast<double>(alike) / edges_[kind],
                       rules_.ToCheck(sum));
          });
    }
    std::vector<Parity> parities;
    parities.reserve(messages.size());
    for (const Message& message : messages) parities.push_back(rules_.ParityOf(message));
    return parities;
  }

  void Update(const std::vector<Ensemble::Node>& layer, const std::vector<int>& kinds,
              const std::vector<Parity>& to_checks) {
    std::vector<Message> messages(kinds.size());
    for (const Ensemble::Node& check : layer) {
      VisitAllButOne(
          check.edges, to_checks, rules_.Certain(),
          [&](const Parity& x, const Parity& y) { return rules_.Join(x, y); },
          [&](int kind, size_t alike, const Parity& parity) {
            rules_.Mix(messages[std::ranges::lower_bound(kinds, kind) - kinds.begin()],
                       check.count * static_cast<double>(alike) / edges_[kind],
                       rules_.ToVariable(parity, iteration_));
          });
    }
    for (size_t i = 0; i < kinds.size(); ++i) from_checks_[kinds[i]] = rules_.SumOf(messages[i]);
  }

  // A column of weight 1 is left out. One clipped message cannot always overturn its channel value.
  double Errors() const {
    double errors = 0;
    double count = 0;
    for (const Ensemble::Node& variable : ensemble_.variables) {
      if (!variable.counts || variable.edges.size() == 1) continue;
      errors += variable.count * rules_.Errors(Total(variable, -1));
      count += variable.count;
    }
    return count > 0 ? errors / count : 1;
  }

  const Ensemble& ensemble_;
  const Rules& rules_;
  std::vector<double> edges_;  // Of each kind.
  std::vector<std::vector<const Ensemble::Node*>> users_;
  std::vector<Sum> from_checks_;
  int iteration_ = 0;
};

}  // namespace subfloor
