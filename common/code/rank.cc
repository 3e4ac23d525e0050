#include "common/code/rank.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <functional>

#include "common/field/matrix.h"
#include "common/seeded_random.h"
#include "common/stop_scope.h"

// The rank is the number of checks less the dimension of the solutions of y H = 0. That system is
// sparse, with one equation a column, so it is solved by peeling. When peeling stalls, one more
// unknown is declared free, and only the few free unknowns need dense elimination.

namespace subfloor {
namespace {

struct Peeling {
  struct Step {
    int check;
    int edge;  // The edge whose column gives the check's value, or -1 for a free unknown.
  };
  std::vector<Step> steps;
  std::vector<bool> column_used;
  int free_unknowns = 0;
};

Peeling Peel(const Code& code) {
  Peeling peeling{.steps = {}, .column_used = std::vector<bool>(code.n())};
  std::vector<bool> solved(code.checks());
  std::vector<int> unknowns(code.n());
  // Columns by their number of unknowns. An entry is stale once that number has dropped.
  std::vector<std::vector<int>> waiting(code.max_variable_degree() + 1);
  for (int v = code.n() - 1; v >= 0; --v) {
    unknowns[v] = code.variable_degree(v);
    waiting[unknowns[v]].push_back(v);
  }
  for (int count = 1; count < std::ssize(waiting);) {
    if (waiting[count].empty()) {
      ++count;
      continue;
    }
    const int column = waiting[count].back();
    waiting[count].pop_back();
    if (unknowns[column] != count) continue;
    const std::span<const int> edges = code.variable_edges(column);
    const int edge =
        *std::find_if(edges.begin(), edges.end(), [&](int e) { return !solved[code.check(e)]; });
    const int check = code.check(edge);
    peeling.steps.push_back({check, count == 1 ? edge : -1});
    peeling.column_used[column] = count == 1;
    if (count > 1) ++peeling.free_unknowns;
    solved[check] = true;
    for (const int v : code.check_variables(check)) {
      if (--unknowns[v] > 0) waiting[unknowns[v]].push_back(v);
    }
    count = 1;
  }
  return peeling;
}

// Vectors in echelon form. Binary vectors are packed eight entries to a byte.
class Echelon {
 public:
  Echelon(const Field& field, int length)
      : field_(field), packed_(field.q() == 2), by_pivot_(length) {}

  int bytes() const { return static_cast<int>(packed_ ? (length() + 7) / 8 : length()); }
  int rank() const { return rank_; }
  int missing() const { return length() - rank_; }

  void SetUnit(int index, std::span<Symbol> vector) const {
    vector[packed_ ? index / 8 : index] = packed_ ? 1 << (index % 8) : 1;
  }

  // For each unit vector, what is left of it once the pivots are cleared: a vector of `narrow`,
  // with an entry for each place that has no pivot.
  Matrix Residues(const Echelon& narrow) const {
    Matrix residues(length(), packed_ ? sizeof(uint64_t) : narrow.bytes());
    for (int i = length() - 1, open = 0; i >= 0; --i) {
      ThrowIfStopped();
      const std::vector<Symbol>& pivot = by_pivot_[i];
      if (pivot.empty()) narrow.SetUnit(open++, residues.row(i));
      if (packed_ && !pivot.empty()) {
        AddRowsOf(pivot, i + 1, residues, i);
        continue;
      }
      for (int k = i + 1; !pivot.empty() && k < length(); ++k) {
        const Symbol entry = At(pivot, k);
        if (entry != 0)
          AddMultiple(field_, field_.Negate(field_.Divide(entry, At(pivot, i))), residues.row(k),
                      residues.row(i));
      }
    }
    return residues;
  }

  void AddAll(std::vector<std::vector<Symbol>> vectors) {
    // A table pays once it serves about as many vectors as it has entries.
    int at = 0;
    for (Matrix table(256, bytes()); packed_ && at < bytes() && vectors.size() > 64; ++at)
      ClearByte(at, vectors, table);
    for (std::vector<Symbol>& vector : vectors) Add(vector, at, bytes());
  }

 private:
  int length() const { return static_cast<int>(by_pivot_.size()); }

  // Clears some bytes of a vector. If it becomes a pivot, it is left empty.
  void Add(std::vector<Symbol>& vector, size_t first, size_t end) {
    ThrowIfStopped();
    for (size_t at = first; at < end;) {
      if (vector[at] == 0) {
        ++at;
        continue;
      }
      std::vector<Symbol>& pivot = by_pivot_[packed_ ? at * 8 + std::countr_zero(vector[at]) : at];
      if (pivot.empty()) {
        pivot.swap(vector);
        ++rank_;
        return;
      }
      const Symbol factor = packed_ ? 1 : field_.Negate(field_.Divide(vector[at], pivot[at]));
      AddMultiple(field_, factor, std::span(pivot).subspan(at), std::span(vector).subspan(at));
    }
  }

  // The method of the Four Russians: with a table of all sums of a byte's pivots, one addition
  // clears that byte of a binary vector.
  void ClearByte(int at, std::vector<std::vector<Symbol>>& vectors, Matrix& table) {
    ThrowIfStopped();
    const auto tail = [at](auto& vector) { return std::span(vector).subspan(at); };
    std::vector<Symbol> tabled = {0};
    std::array<bool, 256> in_table = {true};
    const auto extend_table = [&] {
      for (int bit = 8 * at; bit < std::min(length(), 8 * at + 8); ++bit) {
        const std::vector<Symbol>& pivot = by_pivot_[bit];
        if (pivot.empty() || in_table[pivot[at]]) continue;
        for (size_t i = 0, size = tabled.size(); i < size; ++i) {
          const Symbol byte = tabled.emplace_back(tabled[i] ^ pivot[at]);
          in_table[byte] = true;
          std::ranges::transform(tail(pivot), table.row(tabled[i]).subspan(at),
                                 table.row(byte).begin() + at, std::bit_xor());
        }
      }
    };
    extend_table();
    for (std::vector<Symbol>& vector : vectors) {
      if (in_table[vector[at]]) {
        AddMultiple(field_, 1, table.row(vector[at]).subspan(at), tail(vector));
      } else {
        Add(vector, at, at + 1);
        extend_table();
      }
    }
    std::erase_if(vectors, [](const std::vector<Symbol>& vector) { return vector.empty(); });
  }

  // Adds to a row the rows from `first` on that a binary vector selects. They fit in 64 bits.
  void AddRowsOf(const std::vector<Symbol>& vector, int first, Matrix& rows, int row) const {
    uint64_t sum = 0;
    for (int k = first; k < length(); ++k) {
      uint64_t word = 0;
      std::memcpy(&word, rows.row(k).data(), sizeof(word));
      sum ^= word * At(vector, k);
    }
    std::memcpy(rows.row(row).data(), &sum, sizeof(sum));
  }

  Symbol At(const std::vector<Symbol>& vector, int index) const {
    return packed_ ? vector[index / 8] >> index % 8 & 1 : vector[index];
  }

  const Field& field_;
  bool packed_;
  std::vector<std::vector<Symbol>> by_pivot_;
  int rank_ = 0;
};

// Each check's y as a vector of `width` bytes, given that of each free unknown by set_free(i, y).
template <typename SetFree>
Matrix Propagate(const Code& code, const Peeling& peeling, int width, const SetFree& set_free) {
  const Field& field = code.field();
  Matrix value(code.checks(), width);
  int next_free = 0;
  for (const auto& [check, edge] : peeling.steps) {
    ThrowIfStopped();
    if (edge < 0) {
      set_free(next_free++, value.row(check));
      continue;
    }
    for (const int other : code.variable_edges(code.variable(edge))) {
      if (other == edge) continue;
      AddMultiple(field, field.Negate(field.Divide(code.label(other), code.label(edge))),
                  value.row(code.check(other)), value.row(check));
    }
  }
  return value;
}

// Takes equations off the end of `columns` until at most `enough` pivots are missing.
void Eliminate(const Code& code, Matrix value, int enough, std::vector<int>& columns,
               Echelon& dense) {
  std::vector<Symbol> equation(dense.bytes());
  while (!columns.empty() && dense.missing() > enough) {
    // Only binary equations gain from being taken together.
    const size_t batch = code.q() == 2 ? std::max(256, dense.missing()) : 1;
    std::vector<std::vector<Symbol>> equations;
    for (; !columns.empty() && equations.size() < batch; columns.pop_back()) {
      ThrowIfStopped();
      std::ranges::fill(equation, 0);
      for (const int edge : code.variable_edges(columns.back()))
        AddMultiple(code.field(), code.label(edge), value.row(code.check(edge)), equation);
      if (std::ranges::any_of(equation, std::identity())) equations.push_back(equation);
    }
    dense.AddAll(std::move(equations));
  }
}

}  // namespace

// With redundant rows, every column has to be tried. So the last few pivots are sought in a narrow
// system of their own, where that costs little.
int Rank(const Code& code) {
  // As many binary unknowns as fit in a word.
  constexpr int kNarrow = 64;
  const Peeling peeling = Peel(code);
  std::vector<int> columns;
  for (int v = 0; v < code.n(); ++v) {
    if (!peeling.column_used[v]) columns.push_back(v);
  }
  SeededRandom(1).Shuffle(columns);

  Echelon wide(code.field(), peeling.free_unknowns);
  const auto unit = [&](int i, std::span<Symbol> y) { wide.SetUnit(i, y); };
  Eliminate(code, Propagate(code, peeling, wide.bytes(), unit), kNarrow, columns, wide);
  const int found = static_cast<int>(peeling.steps.size()) - wide.missing();
  if (columns.empty() || wide.missing() == 0) return found;

  // In order, they are far quicker to go through.
  std::ranges::sort(columns);
  Echelon narrow(code.field(), wide.missing());
  Matrix residues = wide.Residues(narrow);
  const auto residue = [&](int i, std::span<Symbol> y) {
    std::ranges::copy(residues.row(i).first(y.size()), y.begin());
  };
  Eliminate(code, Propagate(code, peeling, narrow.bytes(), residue), 0, columns, narrow);
  return found + narrow.rank();
}

}  // namespace subfloor
