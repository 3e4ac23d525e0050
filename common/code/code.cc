#include "common/code/code.h"

#include <algorithm>
#include <numeric>

#include <utility>
#include "common/input_error.h"
#include "common/seeded_random.h"

namespace subfloor {

void CheckCodeSize(int64_t variables, int64_t checks, int64_t edges) {
  if (variables < 1 || variables > kMaxVariables) {
    Refuse("the code has %d columns; it must have 1 to %d", variables, kMaxVariables);
  }
  if (checks < 1 || checks > kMaxChecks) {
    Refuse("the code has %d checks; it must have 1 to %d", checks, kMaxChecks);
  }
  if (edges > kMaxEdges) Refuse("the code has %d edges; the limit is %d", edges, kMaxEdges);
}

Code::Code(Field field, int n, int checks, std::vector<Entry> entries) : field_(std::move(field)) {
  CheckCodeSize(n, checks, std::ssize(entries));
  if (!std::is_sorted(entries.begin(), entries.end())) std::sort(entries.begin(), entries.end());
  check_start_.resize(checks + 1);
  variable_start_.resize(n + 1);
  edge_check_.reserve(entries.size());
  edge_variable_.reserve(entries.size());
  labels_.reserve(entries.size());
  for (const auto& [check, variable, label] : entries) {
    if (check < 0 || check >= checks || variable < 0 || variable >= n) {
      Refuse("entry (%d, %d) lies outside the %d x %d matrix", check, variable, checks, n);
    }
    if (label == 0 || label >= q()) {
      Refuse("entry (%d, %d) has label %d, which is not in 1 to %d", check, variable, label,
             q() - 1);
    }
    if (!labels_.empty() && edge_check_.back() == check && edge_variable_.back() == variable) {
      Refuse("entry (%d, %d) is given twice", check, variable);
    }
    edge_check_.push_back(check);
    edge_variable_.push_back(variable);
    labels_.push_back(label);
    max_check_degree_ = std::max(max_check_degree_, ++check_start_[check + 1]);
    max_variable_degree_ = std::max(max_variable_degree_, ++variable_start_[variable + 1]);
  }
  std::partial_sum(check_start_.begin(), check_start_.end(), check_start_.begin());
  std::partial_sum(variable_start_.begin(), variable_start_.end(), variable_start_.begin());
  variable_edges_.resize(edges());
  variable_checks_.resize(edges());
  std::vector<int> next = variable_start_;
  for (int edge = 0; edge < edges(); ++edge) {
    const int slot = next[edge_variable_[edge]]++;
    variable_edges_[slot] = edge;
    variable_checks_[slot] = edge_check_[edge];
  }
}

void Code::Puncture(std::span<const int> variables) {
  if (!variables.empty() && !starts_.empty())
    Refuse("puncture: the code's redundancy versions already say which columns are sent");
  for (const int v : variables) {
    if (v < 0 || v >= n())
      Refuse("puncture: there is no column %d; they run from 0 to %d", v, n() - 1);
  }
  punctured_.insert(punctured_.end(), variables.begin(), variables.end());
  std::ranges::sort(punctured_);
  punctured_.erase(std::unique(punctured_.begin(), punctured_.end()), punctured_.end());
  if (sent() == 0) Refuse("puncture: no column is left to send");
  Repeat(std::exchange(repeated_, {}));
}

void Code::Repeat(std::span<const int> variables) {
  if (repeated_.size() + variables.size() > kMaxVariables)
    Refuse("the code repeats more than the limit of %d columns", kMaxVariables);
  for (const int v : variables) {
    if (v < 0 || v >= n())
      Refuse("there is no column %d to repeat; they run from 0 to %d", v, n() - 1);
    if (std::ranges::binary_search(punctured_, v)) Refuse("puncture: column %d is repeated too", v);
  }
  repeated_.insert(repeated_.end(), variables.begin(), variables.end());
}

void Code::StartAt(std::span<const int> variables) {
  if (variables.empty()) return;
  for (const int v : variables) {
    if (v < 0 || v >= n() || std::ranges::binary_search(punctured_, v))
      Refuse("a transmission starts at column %d, which is not sent", v);
  }
  std::vector<int> listed = SentVariables();
  starts_.assign(variables.begin(), variables.end());
  std::vector<int> transmitted = SentVariables();
  std::ranges::sort(listed);
  std::ranges::sort(transmitted);
  if (listed == transmitted) return;
  starts_.clear();
  Refuse("the starts of the transmissions do not fit the punctured and repeated columns");
}

std::vector<int> Code::SentVariables() const {
  std::vector<int> once;
  for (int v = 0; v < n(); ++v) {
    if (!std::ranges::binary_search(punctured_, v)) once.push_back(v);
  }
  if (starts_.empty()) {
    once.insert(once.end(), repeated_.begin(), repeated_.end());
    return once;
  }
  std::vector<int> all;
  for (const int start : starts_) {
    const size_t first = std::ranges::lower_bound(once, start) - once.begin();
    for (size_t i = 0; i < sent() / starts_.size(); ++i)
      all.push_back(once[(first + i) % once.size()]);
  }
  return all;
}

int Code::FindEdge(int check, int variable) const {
  for (const int edge : variable_edges(variable)) {
    if (edge_check_[edge] == check) return edge;
  }
  return -1;
}

std::vector<Entry> Code::Entries() const {
  std::vector<Entry> entries(edges());
  for (int edge = 0; edge < edges(); ++edge) {
    entries[edge] = {check(edge), variable(edge), label(edge)};
  }
  return entries;
}

bool operator==(const Code& a, const Code& b) {
  return a.field_.polynomial() == b.field_.polynomial() && a.n() == b.n() &&
         a.check_start_ == b.check_start_ && a.edge_variable_ == b.edge_variable_ &&
         a.labels_ == b.labels_ && a.punctured_ == b.punctured_ && a.repeated_ == b.repeated_ &&
         a.starts_ == b.starts_;
}

Code WithRandomLabels(const Code& code, const Field& field, uint64_t seed) {
  SeededRandom random(seed, /*stream=*/1);
  std::vector<Entry> entries = code.Entries();
  for (Entry& entry : entries) entry.label = 1 + random.Below(field.q() - 1);
  Code labelled(field, code.n(), code.checks(), std::move(entries));
  labelled.SendLike(code);
  return labelled;
}

Code Shortened(const Code& code, std::span<const int> variables) {
  if (!code.starts().empty())
    Refuse("shorten: the code's redundancy versions already say which columns are sent");
  std::vector<int> renumbered(code.n());
  for (const int v : variables) {
    if (v < 0 || v >= code.n())
      Refuse("shorten: there is no column %d; they run from 0 to %d", v, code.n() - 1);
    renumbered[v] = -1;
  }
  int n = 0;
  for (int& number : renumbered) number = number < 0 ? -1 : n++;
  std::vector<Entry> entries = code.Entries();
  for (Entry& entry : entries) entry.variable = renumbered[entry.variable];
  std::erase_if(entries, [](const Entry& entry) { return entry.variable < 0; });
  std::vector<int> punctured;
  for (const int v : code.punctured()) {
    if (renumbered[v] < 0) Refuse("shorten: column %d is punctured too", v);
    punctured.push_back(renumbered[v]);
  }
  Code shortened(code.field(), n, code.checks(), std::move(entries));
  shortened.Puncture(punctured);
  for (const int v : code.repeated()) {
    if (renumbered[v] >= 0) shortened.Repeat({&renumbered[v], 1});
  }
  return shortened;
}

int CountChangedEdges(const Code& before, const Code& after) {
  int changed = 0;
  for (int edge = 0; edge < after.edges(); ++edge) {
    const int old = before.FindEdge(after.check(edge), after.variable(edge));
    changed += old < 0 || before.label(old) != after.label(edge) ? 1 : 0;
  }
  return changed;
}

}  // namespace subfloor
