#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/field/field.h"

namespace subfloor {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
// A fuzzer reaches both sides of smaller limits, and does so quickly.
inline constexpr int kMaxVariables = 1 << 14;
#else
// Far longer than the codes in use, and small enough that a wrong header cannot exhaust the memory.
inline constexpr int kMaxVariables = 1 << 22;
#endif
inline constexpr int kMaxChecks = kMaxVariables;
// The largest code may have an average column weight of 8, and edges are still numbered by int.
inline constexpr int kMaxEdges = 8 * kMaxVariables;

// Throws InputError if a code of this size is past the limits above. Call it before allocating.
void CheckCodeSize(int64_t variables, int64_t checks, int64_t edges);

// One non-zero entry of a parity-check matrix.
struct Entry {
  int check = 0;
  int variable = 0;
  Symbol label = 1;

  friend auto operator<=>(const Entry&, const Entry&) = default;
};

// A parity-check matrix over GF(q), seen as a Tanner graph with n variables. Edges are numbered
// check by check, and by variable within a check. Only the labels and what is sent can change.
class Code {
 public:
  // Throws InputError for an entry that is out of range or given twice.
  Code(Field field, int n, int checks, std::vector<Entry> entries);

  const Field& field() const { return field_; }
  int q() const { return field_.q(); }
  int n() const { return static_cast<int>(variable_start_.size()) - 1; }
  int checks() const { return static_cast<int>(check_start_.size()) - 1; }
  int edges() const { return static_cast<int>(labels_.size()); }

  int check(int edge) const { return edge_check_[edge]; }
  int variable(int edge) const { return edge_variable_[edge]; }
  Symbol label(int edge) const { return labels_[edge]; }
  void set_label(int edge, Symbol label) { labels_[edge] = label; }

  // A check's partial sum, with the term of an edge whose variable has `value` added to it.
  Symbol AddTerm(Symbol sum, int edge, Symbol value) const {
    return field_.Add(sum, field_.Multiply(labels_[edge], value));
  }

  int first_edge(int check) const { return check_start_[check]; }
  int check_degree(int check) const { return check_start_[check + 1] - check_start_[check]; }
  int end_edge(int check) const { return check_start_[check + 1]; }
  std::span<const int> check_variables(int check) const {
    return std::span(edge_variable_).subspan(check_start_[check], check_degree(check));
  }

  int variable_degree(int variable) const {
    return variable_start_[variable + 1] - variable_start_[variable];
  }
  // Both are in order of check.
  std::span<const int> variable_edges(int variable) const {
    return std::span(variable_edges_).subspan(variable_start_[variable], variable_degree(variable));
  }
  std::span<const int> variable_checks(int variable) const {
    return std::span(variable_checks_)
        .subspan(variable_start_[variable], variable_degree(variable));
  }

  int max_check_degree() const { return max_check_degree_; }
  int max_variable_degree() const { return max_variable_degree_; }

  // Whether all variables have the same degree.
  bool regular() const { return int64_t{max_variable_degree_} * n() == edges(); }

  // The variables that are not sent, ascending.
  const std::vector<int>& punctured() const { return punctured_; }
  // The variables that are sent again after all the others, in that order. One may come many times.
  const std::vector<int>& repeated() const { return repeated_; }
  // The symbols that go over the channel.
  int sent() const { return static_cast<int>(n() - punctured_.size() + repeated_.size()); }
  // These add to the two lists. They throw InputError for a variable that the code lacks or that
  // would be in both, or if none would be sent.
  void Puncture(std::span<const int> variables);
  void Repeat(std::span<const int> variables);
  // If there are any, the symbols that are sent go in as many transmissions of one length, as the
  // redundancy versions of 5G do. Each starts at its variable here, and goes round those that are
  // not punctured.
  const std::vector<int>& starts() const { return starts_; }
  int transmissions() const { return starts_.empty() ? 1 : static_cast<int>(starts_.size()); }
  // Throws InputError unless those send what the two lists say, which then cannot change.
  void StartAt(std::span<const int> variables);
  // The variable of each symbol that is sent, in their order.
  std::vector<int> SentVariables() const;
  // Whether that is anything but each variable in turn.
  bool rate_matched() const {
    return !punctured_.empty() || !repeated_.empty() || !starts_.empty();
  }
  // Adds all three lists of a code of the same length.
  void SendLike(const Code& other) {
    Puncture(other.punctured());
    Repeat(other.repeated());
    StartAt(other.starts());
  }

  // The edge between a check and a variable, or -1.
  int FindEdge(int check, int variable) const;

  std::vector<Entry> Entries() const;

  friend bool operator==(const Code& a, const Code& b);

 private:
  Field field_;
  std::vector<int> check_start_;
  std::vector<int> variable_start_;
  std::vector<int> edge_check_;
  std::vector<int> edge_variable_;
  std::vector<int> variable_edges_;
  std::vector<int> variable_checks_;
  std::vector<Symbol> labels_;
  std::vector<int> punctured_;
  std::vector<int> repeated_;
  std::vector<int> starts_;
  int max_check_degree_ = 0;
  int max_variable_degree_ = 0;
};

// The graph of `code` over `field`, with a seeded random label on every edge.
Code WithRandomLabels(const Code& code, const Field& field, uint64_t seed);

// `code` without these variables, which are fixed at 0. Throws InputError.
Code Shortened(const Code& code, std::span<const int> variables);

// The number of edges of `after` that `before` lacks, or has with another label.
int CountChangedEdges(const Code& before, const Code& after);

}  // namespace subfloor
