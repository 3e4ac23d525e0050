#include "common/code/encoder.h"

#include <algorithm>

#include "common/code/rank.h"
#include "common/input_error.h"
#include "common/stop_scope.h"

namespace subfloor {

// Peels the last `rank` columns. When no check has one unknown left, one of those of the emptiest
// check is put off to the dense system: the heaviest, which frees most other checks.
Encoder::Encoder(const Code& code, int rank) : code_(code), rank_(rank) {
  std::vector<bool> unknown(code.n());
  std::vector<int> unknowns(code.checks());
  for (int v = code.n() - rank; v < code.n(); ++v) {
    unknown[v] = true;
    for (const int check : code.variable_checks(v)) ++unknowns[check];
  }
  // Checks by their number of unknowns. An entry is stale once that number has dropped.
  std::vector<std::vector<int>> waiting(code.max_check_degree() + 1);
  for (int check = code.checks() - 1; check >= 0; --check)
    waiting[unknowns[check]].push_back(check);
  std::vector<bool> used(code.checks());
  for (int count = 1; count < std::ssize(waiting);) {
    if (waiting[count].empty()) {
      ++count;
      continue;
    }
    const int check = waiting[count].back();
    waiting[count].pop_back();
    if (unknowns[check] != count) continue;
    int edge = -1;
    for (int e = code.first_edge(check); e < code.end_edge(check); ++e) {
      if (unknown[code.variable(e)] && (edge < 0 || code.variable_degree(code.variable(e)) >
                                                        code.variable_degree(code.variable(edge))))
        edge = e;
    }
    if (count == 1) pivots_.push_back(edge);
    used[check] = count == 1;
    unknown[code.variable(edge)] = false;
    for (const int other : code.variable_checks(code.variable(edge)))
      waiting[--unknowns[other]].push_back(other);
    count = 1;
  }
  for (int check = 0; check < code.checks(); ++check) {
    if (!used[check]) left_over_.push_back(check);
  }
}

Encoder::Encoder(const Code& code) : Encoder(code, Rank(code)) {
  if (!Fits(kMostDense)) {
    Refuse(
        "the last columns of the matrix are too far from triangular to encode with: %d checks "
        "are left for dense elimination, which is past the limit",
        left_over_.size());
  }
  SolveDense();
}

std::optional<Encoder> Encoder::IfQuick(const Code& code, int rank, int most_dense) {
  Encoder encoder(code, rank);
  if (!encoder.Fits(most_dense)) return std::nullopt;
  encoder.SolveDense();
  return encoder;
}

bool Encoder::Fits(int most_dense) const {
  constexpr double kMostBytes = 1e9;
  return std::ssize(left_over_) <= (code_.q() == 2 ? most_dense : most_dense / 4) &&
         1.0 * code_.checks() * BytesFor(left_over_.size()) <= kMostBytes;
}

int Encoder::BytesFor(size_t symbols) const {
  return static_cast<int>(code_.q() == 2 ? (symbols + 7) / 8 : symbols);
}

Symbol Encoder::At(std::span<const Symbol> vector, size_t index) const {
  return code_.q() == 2 ? vector[index / 8] >> index % 8 & 1 : vector[index];
}

void Encoder::SetOne(std::span<Symbol> vector, size_t index) const {
  vector[code_.q() == 2 ? index / 8 : index] |= code_.q() == 2 ? 1 << index % 8 : 1;
}

// Row c is what a unit in check c's sum adds to the left-over checks, once the triangular part has
// been solved.
Matrix Encoder::EffectsOfChecks() const {
  const Field& field = code_.field();
  Matrix effects(code_.checks(), BytesFor(left_over_.size()));
  for (size_t i = 0; i < left_over_.size(); ++i) SetOne(effects.row(left_over_[i]), i);
  for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
    ThrowIfStopped();
    for (const int edge : code_.variable_edges(code_.variable(*pivot))) {
      if (edge == *pivot) continue;
      AddMultiple(field, field.Negate(field.Divide(code_.label(edge), code_.label(*pivot))),
                  effects.row(code_.check(edge)), effects.row(code_.check(*pivot)));
    }
  }
  return effects;
}

// Gauss-Jordan elimination on the effects of the other columns, from the last one on. Each vector
// carries after its effect the combination of columns that it stands for.
void Encoder::SolveDense() {
  const Field& field = code_.field();
  const Matrix effects = EffectsOfChecks();
  const size_t half = effects.columns();
  std::vector<bool> parity(code_.n());
  for (const int pivot : pivots_) parity[code_.variable(pivot)] = true;
  std::vector<std::pair<size_t, std::vector<Symbol>>> basis;
  for (int v = code_.n() - 1; v >= 0 && std::ssize(pivots_) + std::ssize(dense_) < rank_; --v) {
    if (parity[v]) continue;
    ThrowIfStopped();
    std::vector<Symbol> vector(2 * half);
    for (const int edge : code_.variable_edges(v))
      AddMultiple(field, code_.label(edge), effects.row(code_.check(edge)),
                  std::span(vector).first(half));
    SetOne(std::span(vector).subspan(half), dense_.size());
    const auto clear = [&](size_t lead, const std::vector<Symbol>& by, std::vector<Symbol>& in) {
      if (const Symbol entry = At(in, lead); entry != 0)
        AddMultiple(field, field.Negate(field.Divide(entry, At(by, lead))), by, in);
    };
    for (const auto& [lead, known] : basis) clear(lead, known, vector);
    size_t lead = 0;
    while (lead < left_over_.size() && At(vector, lead) == 0) ++lead;
    if (lead == left_over_.size()) continue;
    for (auto& known : basis) clear(lead, vector, known.second);
    basis.emplace_back(lead, std::move(vector));
    dense_.push_back(v);
    parity[v] = true;
  }
  corrections_ = Matrix(static_cast<int>(left_over_.size()), effects.columns());
  for (const auto& [lead, vector] : basis) {
    AddMultiple(field, field.Negate(field.Inverse(At(vector, lead))),
                std::span(vector).subspan(half), corrections_.row(static_cast<int>(lead)));
  }
  for (int v = 0; v < code_.n(); ++v) {
    if (!parity[v]) information_.push_back(v);
  }
}

Symbol Encoder::Syndrome(int check, const std::vector<Symbol>& word) const {
  Symbol sum = 0;
  if (code_.q() == 2) {
    for (const int v : code_.check_variables(check)) sum ^= word[v];
    return sum;
  }
  for (int edge = code_.first_edge(check); edge < code_.end_edge(check); ++edge)
    sum = code_.AddTerm(sum, edge, word[code_.variable(edge)]);
  return sum;
}

void Encoder::Substitute(std::vector<Symbol>& word) const {
  const Field& field = code_.field();
  for (const int pivot : pivots_) {
    Symbol& value = word[code_.variable(pivot)];
    value = 0;
    value = field.Negate(field.Divide(Syndrome(code_.check(pivot), word), code_.label(pivot)));
  }
}

std::vector<Symbol> Encoder::Encode(std::span<const Symbol> message) const {
  std::vector<Symbol> word(code_.n());
  for (size_t i = 0; i < information_.size(); ++i) word[information_[i]] = message[i];
  Substitute(word);
  if (dense_.empty()) return word;
  std::vector<Symbol> correction(corrections_.columns());
  for (int i = 0; i < corrections_.rows(); ++i) {
    if (const Symbol syndrome = Syndrome(left_over_[i], word); syndrome != 0)
      AddMultiple(code_.field(), syndrome, corrections_.row(i), correction);
  }
  for (size_t i = 0; i < dense_.size(); ++i) word[dense_[i]] = At(correction, i);
  Substitute(word);
  return word;
}

bool Encoder::IsGapDense() const {
  for (int row = 0; row < corrections_.rows(); ++row) {
    int entries = 0;
    for (size_t i = 0; i < dense_.size(); ++i) entries += At(corrections_.row(row), i) != 0 ? 1 : 0;
    if (entries > 1) return true;
  }
  return false;
}

Code GeneratorMatrix(const Code& code) {
  const Encoder encoder(code);
  const size_t k = encoder.information().size();
  if (k == 0) Refuse("the matrix has rank n = %d, so the code has no generator", code.n());
  std::vector<Entry> entries;
  std::vector<Symbol> message(k);
  for (size_t row = 0; row < k; ++row) {
    StopScope::ReportProgress(static_cast<double>(row + 1) / static_cast<double>(k));
    message[row] = 1;
    const std::vector<Symbol> word = encoder.Encode(message);
    message[row] = 0;
    for (int v = 0; v < code.n(); ++v) {
      if (word[v] != 0) entries.push_back({static_cast<int>(row), v, word[v]});
    }
    if (entries.size() > kMaxEdges)
      Refuse("the generator has more than the limit of %d entries; `subfloor encode` needs none",
             kMaxEdges);
  }
  return {code.field(), code.n(), static_cast<int>(k), std::move(entries)};
}

}  // namespace subfloor
