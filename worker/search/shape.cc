#include "worker/search/shape.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "absl/strings/str_join.h"
#include "worker/search/value_search.h"

namespace subfloor {
namespace {

// It bounds the memory of one shape's cache, which is emptied when it is full.
constexpr size_t kMaxKnownStates = 1 << 17;

}  // namespace

Shape::Shape(const Field& field, std::vector<int> degrees, std::vector<std::vector<int>> rows,
             SetFamily family, int max_b, ValueEffort& effort)
    : field_(field),
      order_(field.q() - 1),
      width_(field.bits() + 1),
      family_(family),
      max_b_(max_b),
      effort_(effort),
      degrees_(std::move(degrees)),
      rows_(std::move(rows)) {
  for (int row = 0; row < std::ssize(rows_); ++row) {
    ++(rows_[row].size() == 2 ? sizes_.d2 : sizes_.d3);
    if (field.q() == 2) sizes_.b += static_cast<int>(rows_[row].size() % 2);
    edge_member_.insert(edge_member_.end(), rows_[row].begin(), rows_[row].end());
    edge_row_.resize(edge_member_.size(), row);
  }
  sizes_.a = size();
  sizes_.d1 = std::accumulate(degrees_.begin(), degrees_.end(), 0) - edges();
  sizes_.b += sizes_.d1;
  GrowTree();
  if (!has_states()) return;
  for (int k = 0; k < cycles(); ++k) ones_ |= State{1} << (k * width_);
  excess_ = ones_ * ((1 << field.bits()) - order_);
  std::vector<int> identity(edges());
  std::iota(identity.begin(), identity.end(), 0);
  steps_.resize(static_cast<size_t>(edges()) * order_);
  for (int edge = 0; edge < edges() && order_ > 1; ++edge) {
    std::vector<uint8_t> unit(edges());
    unit[edge] = 1;
    State step = 0;
    int shift = 0;
    for (const int log : CycleLogs(identity, unit)) step |= State(log) << shift++ * width_;
    State* multiples = &steps_[edge * order_];
    for (int log = 1; log < order_; ++log) multiples[log] = Add(multiples[log - 1], step);
  }
}

void Shape::GrowTree() {
  std::vector<bool> reached(size());
  row_anchor_.assign(rows_.size(), -1);
  for (int start = 0; start < size(); ++start) {
    if (reached[start]) continue;
    reached[start] = true;
    tree_.push_back({start, -1, -1});
    for (size_t next = tree_.size() - 1; next < tree_.size(); ++next) {
      for (int entry = 0; entry < edges(); ++entry) {
        const int row = edge_row_[entry];
        if (edge_member_[entry] != tree_[next].member || row_anchor_[row] >= 0) continue;
        row_anchor_[row] = entry;
        for (int edge = 0; edge < edges(); ++edge) {
          if (edge_row_[edge] != row || edge == entry) continue;
          if (!reached[edge_member_[edge]]) {
            reached[edge_member_[edge]] = true;
            tree_.push_back({edge_member_[edge], edge, entry});
          } else if (order_ > 1) {
            cycle_edges_.push_back(edge);
          }
        }
      }
    }
  }
}

std::string Shape::Name() const {
  std::vector<std::string> words;
  if (std::ranges::count(degrees_, degrees_[0]) != size()) {
    words.push_back(absl::StrJoin(degrees_, ",") + ":");
  }
  for (const std::vector<int>& row : rows_) {
    std::string& word = words.emplace_back();
    for (const int member : row) word += static_cast<char>('a' + member);
  }
  return absl::StrJoin(words, " ");
}

// With these values, the terms of a row are equal all along the tree.
void Shape::Gauge(std::span<const int> edges, std::span<const uint8_t> logs,
                  uint8_t* factors) const {
  // Copies, since a byte that is stored could be any of the members. The wrap is as good as random,
  // so it takes no branch.
  const int order = order_;
  const int* edge_member = edge_member_.data();
  for (const auto [member, edge, parent_edge] : tree_) {
    int log = 0;
    if (parent_edge >= 0) {
      int step = logs[edges[parent_edge]] - logs[edges[edge]];
      step -= ~(step >> 31) & order;
      log = factors[edge_member[parent_edge]] + step;
      log += log >> 31 & order;
    }
    factors[member] = log;
  }
}

std::vector<int> Shape::CycleLogs(std::span<const int> edges, std::span<const uint8_t> logs) const {
  std::array<uint8_t, kMaxTrapSize> factors{};
  Gauge(edges, logs, factors.data());
  const auto term = [&](int edge) { return logs[edges[edge]] + factors[edge_member_[edge]]; };
  std::vector<int> cycle_logs;
  cycle_logs.reserve(cycles());
  for (const int edge : cycle_edges_) {
    cycle_logs.push_back((term(edge) - term(row_anchor_[edge_row_[edge]]) + 2 * order_) % order_);
  }
  return cycle_logs;
}

Shape::State Shape::StateOf(std::span<const int> edges, std::span<const uint8_t> logs) const {
  State state = 0;
  for (size_t edge = 0; edge < edges.size(); ++edge) {
    state = Add(state, steps_[edge * order_ + logs[edges[edge]]]);
  }
  return state;
}

const std::vector<Realisation>& Shape::Realise(const Placement& copy,
                                               std::span<const uint8_t> logs) {
  if (has_states()) return Realise(StateOf(copy.edges, logs));
  return latest_ = Solve(CycleLogs(copy.edges, logs));
}

const std::vector<Realisation>& Shape::Realise(State state) {
  if (const auto found = known_.find(state); found != known_.end()) return found->second;
  if (known_.size() == kMaxKnownStates) known_.clear();
  std::vector<int> cycle_logs(cycles());
  for (int k = 0; k < cycles(); ++k) {
    cycle_logs[k] = static_cast<int>(state >> (k * width_) & ((1 << width_) - 1));
  }
  return known_[state] = Solve(cycle_logs);
}

std::vector<Realisation> Shape::Solve(const std::vector<int>& cycle_logs) const {
  std::vector<Symbol> labels(edges(), 1);
  for (int k = 0; k < cycles(); ++k) labels[cycle_edges_[k]] = field_.Power(cycle_logs[k]);
  std::vector<int> order;
  order.reserve(tree_.size());
  for (const Link& link : tree_) order.push_back(link.member);
  return SearchValues(field_, {degrees_, rows_, labels, order}, family_, max_b_, effort_);
}

ShapedSet ShapeBook::Lookup(std::span<const int> variables, int max_b) {
  const Subgraph set = InMemberOrder(Subgraph(code_, variables));
  ShapedSet shaped{.variables = set.variables};
  std::vector<int> key = set.degrees;
  std::vector<std::vector<int>> rows;
  for (const std::vector<Subgraph::Touch>& row : set.rows) {
    if (row.size() == 1) continue;
    rows.emplace_back();
    key.push_back(-1);
    for (const auto& [member, edge] : row) {
      rows.back().push_back(member);
      key.push_back(member);
      shaped.edges.push_back(edge);
    }
  }
  key.push_back(max_b);
  std::unique_ptr<Shape>& shape = shapes_[key];
  if (!shape) {
    shape = std::make_unique<Shape>(code_.field(), set.degrees, std::move(rows), family_, max_b,
                                    effort_);
  }
  shaped.shape = shape.get();
  return shaped;
}

std::vector<uint8_t> LabelLogs(const Code& code) {
  std::vector<uint8_t> logs(code.edges());
  for (int edge = 0; edge < code.edges(); ++edge) logs[edge] = code.field().Log(code.label(edge));
  return logs;
}

WrongWord WordOf(const Field& field, const Shape& shape, const Placement& copy,
                 std::span<const uint8_t> logs, const Realisation& realisation) {
  std::array<uint8_t, kMaxTrapSize> factors{};
  if (field.q() > 2) shape.Gauge(copy.edges, logs, factors.data());
  WrongWord word(shape.size());
  for (int i = 0; i < shape.size(); ++i) {
    word[i] = {copy.variables[i], field.Power(factors[i] + realisation.logs[i])};
  }
  std::sort(word.begin(), word.end());
  return word;
}

}  // namespace subfloor
