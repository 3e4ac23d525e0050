#include "worker/design/labels/label_landscape.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/seeded_random.h"

namespace subfloor {
namespace {

// It bounds the memory of one shape's cache, which is emptied when it is full.
constexpr size_t kMaxPricedStates = 1 << 17;

}  // namespace

LabelLandscape::LabelLandscape(const Code& code, const LabelGroups& groups, const FerModel& model)
    : groups_(groups),
      model_(model),
      order_(code.q() - 1),
      grouped_(std::ssize(groups.edges) < code.edges()),
      logs_(LabelLogs(code)) {
  for (const std::vector<int>& edges : groups.edges) {
    for (const int edge : edges) logs_[edge] = logs_[edges[0]];
    moves_.push_back({edges, {}});
  }
  for (const std::vector<int>& variables : groups.variables) {
    std::vector<int>& edges = moves_.emplace_back().edges;
    for (const int v : variables) {
      edges.insert(edges.end(), code.variable_edges(v).begin(), code.variable_edges(v).end());
    }
  }
}

double LabelLandscape::AddCandidate(Shape& shape, const Placement& copy) {
  PricedShape& priced = shapes_.try_emplace(&shape, PricedShape{&shape, {}}).first->second;
  const auto index = static_cast<uint32_t>(candidates_.size());
  if (grouped_) {
    // Copies whose edges lie in the same groups always have the same contribution.
    auto key = reinterpret_cast<uint64_t>(&shape);
    for (const int edge : copy.edges) key = MixBits(key + groups_.of_edge[edge]);
    if (const auto [twin, is_new] = twins_.try_emplace(key, index); !is_new) {
      Candidate& first = candidates_[twin->second];
      first.copies += 1;
      total_ += first.contribution;
      return first.contribution;
    }
  }
  Candidate& candidate =
      candidates_.emplace_back(Candidate{shape.StateOf(copy.edges, logs_), &priced,
                                         static_cast<uint32_t>(candidate_edges_.size()), 1, 0});
  candidate_edges_.insert(candidate_edges_.end(), copy.edges.begin(), copy.edges.end());
  candidate.contribution = ContributionOf(candidate, candidate.state);
  total_ += candidate.contribution;
  for (int i = 0; i < shape.edges(); ++i) {
    AddTouch(groups_.of_edge[copy.edges[i]], index, shape.StepOf(i));
  }
  for (const int v : copy.variables) {
    AddTouch(static_cast<int>(groups_.edges.size()) + groups_.of_variable[v], index, 0);
  }
  return candidate.contribution;
}

void LabelLandscape::AddTouch(int move, uint32_t candidate, Shape::State step) {
  std::vector<Touch>& touched = moves_[move].touched;
  if (!touched.empty() && touched.back().candidate == candidate) {
    step = candidates_[candidate].shape->shape->Add(step, steps_[touched.back().step]);
  } else {
    touched.push_back({candidate, 0});
    ++incidences_;
  }
  const auto [entry, is_new] = step_index_.try_emplace(step, steps_.size());
  if (is_new) steps_.push_back(step);
  touched.back().step = entry->second;
}

// Of one copy.
float LabelLandscape::ContributionOf(const Candidate& candidate, Shape::State state) {
  Shape& shape = *candidate.shape->shape;
  auto& states = candidate.shape->states;
  auto found = states.find(state);
  if (found == states.end()) {
    if (states.size() == kMaxPricedStates) states.clear();
    found = states.try_emplace(state).first;
    for (const Realisation& real : shape.Realise(state)) {
      found->second.push_back({static_cast<float>(model_.Price(real.set_class)), real.logs});
    }
  }
  // A rough figure for how many multiplications take as long as looking at one candidate.
  constexpr double kProductsInUnit = 16;
  work_ += 1 + static_cast<double>(found->second.size()) * order_ * shape.size() / kProductsInUnit;
  if (found->second.empty()) return 0;
  std::array<uint8_t, kMaxTrapSize> gauge;
  shape.Gauge(std::span(candidate_edges_).subspan(candidate.first_edge, shape.edges()), logs_,
              gauge.data());
  const float* value_factors = model_.value_factors().data();
  float contribution = 0;
  for (const auto& [factor, logs] : found->second) {
    for (int multiple = 0; multiple < order_; ++multiple) {
      float product = factor;
      for (size_t i = 0; i < logs.size(); ++i)
        product *= value_factors[gauge[i] + logs[i] + multiple];
      contribution += product;
    }
  }
  return contribution;
}

void LabelLandscape::Turn(const Move& move, int power) {
  for (const int edge : move.edges) logs_[edge] = (logs_[edge] + power) % order_;
}

template <bool kApply>
double LabelLandscape::Walk(int move, int power) {
  // Candidates are scattered in memory. This rough distance gives a fetch the time to arrive.
  constexpr size_t kLookAhead = 12;
  const std::vector<Touch>& touched = moves_[move].touched;
  Turn(moves_[move], power);
  double change = 0;
  for (size_t i = 0; i < touched.size(); ++i) {
    __builtin_prefetch(
        &candidates_[touched[std::min(i + kLookAhead, touched.size() - 1)].candidate]);
    Candidate& candidate = candidates_[touched[i].candidate];
    if (touched[i].step == 0 && candidate.contribution == 0) continue;
    const Shape& shape = *candidate.shape->shape;
    Shape::State state = candidate.state;
    Shape::State doubled = steps_[touched[i].step];
    for (int bits = power; bits != 0; bits >>= 1, doubled = shape.Add(doubled, doubled)) {
      if ((bits & 1) != 0) state = shape.Add(state, doubled);
    }
    const float contribution = ContributionOf(candidate, state);
    change += (static_cast<double>(contribution) - candidate.contribution) * candidate.copies;
    if constexpr (kApply) {
      candidate.state = state;
      candidate.contribution = contribution;
    }
  }
  if constexpr (!kApply) Turn(moves_[move], order_ - power);
  return change;
}

template double LabelLandscape::Walk<false>(int, int);
template double LabelLandscape::Walk<true>(int, int);

}  // namespace subfloor
