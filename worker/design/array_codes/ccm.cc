#include "worker/design/array_codes/ccm.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/input_error.h"

namespace subfloor {
namespace {

// The null vectors are listed one by one, for every labelling, so more would take too long.
constexpr double kMaxNullVectors = 2e7;

int64_t Reduced(int64_t x, int p) {
  x %= p;
  return x < 0 ? x + p : x;
}

// Counts through the coefficients after `first`, like an odometer.
bool Advance(Ccm::Vector& coefficients, size_t first, int p) {
  for (size_t i = first + 1; i < coefficients.size(); ++i) {
    if (++coefficients[i] < p) return true;
    coefficients[i] = 0;
  }
  return false;
}

int64_t Dot(const Ccm::Vector& x, const Ccm::Vector& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), int64_t{0});
}

}  // namespace

int64_t InverseModulo(int64_t x, int64_t p) {
  int64_t inverse = 1;
  for (int64_t rest = p, other = 0; rest != 0;) {
    const int64_t times = x / rest;
    x = std::exchange(rest, x - times * rest);
    inverse = std::exchange(other, inverse - times * other);
  }
  return inverse < 0 ? inverse + p : inverse;
}

Ccm::Ccm(const SetShape& shape, std::span<const int> groups, const std::vector<int>& rows)
    : shape_(shape), rows_(rows), shared_group_(shape.a * shape.a, -1), heights_(shape.a) {
  heights_[0].resize(shape.a - 1);
  std::vector<int> reached = {0};
  std::vector<bool> crossed(shape.checks.size());
  for (size_t next = 0; next < reached.size(); ++next) {
    const int from = reached[next];
    for (size_t check = 0; check < crossed.size(); ++check) {
      const std::vector<int>& members = shape.checks[check];
      if (crossed[check] || std::ranges::count(members, from) == 0) continue;
      crossed[check] = true;
      for (const int to : members) {
        for (const int other : members) shared_group_[to * shape.a + other] = groups[check];
        if (to == from) continue;
        Vector height = heights_[from];
        if (to > 0) height[to - 1] += rows[groups[check]];
        if (from > 0) height[from - 1] -= rows[groups[check]];
        if (heights_[to].empty()) {
          heights_[to] = std::move(height);
          reached.push_back(to);
        } else {
          std::ranges::transform(height, heights_[to], height.begin(), std::minus());
          matrix_.push_back(std::move(height));
        }
      }
    }
  }
}

std::vector<Ccm::Vector> Ccm::NullSpace(int p) const {
  const int columns = shape_.a - 1;
  std::vector<Vector> rows = matrix_;
  for (Vector& row : rows) {
    for (int64_t& entry : row) entry = Reduced(entry, p);
  }
  std::vector<int> pivots;
  std::vector<Vector> basis;
  for (int column = 0; column < columns; ++column) {
    const auto top = rows.begin() + std::ssize(pivots);
    const auto pivot =
        std::find_if(top, rows.end(), [&](const Vector& row) { return row[column] != 0; });
    if (pivot == rows.end()) {
      Vector& null = basis.emplace_back(columns);
      null[column] = 1;
      for (size_t i = 0; i < pivots.size(); ++i) null[pivots[i]] = Reduced(-rows[i][column], p);
      continue;
    }
    std::iter_swap(top, pivot);
    const int64_t inverse = InverseModulo((*top)[column], p);
    for (int64_t& entry : *top) entry = entry * inverse % p;
    for (Vector& row : rows) {
      const int64_t factor = p - row[column];
      if (&row == &*top || factor == p) continue;
      for (int i = column; i < columns; ++i) row[i] = (row[i] + factor * (*top)[i]) % p;
    }
    pivots.push_back(column);
  }
  return basis;
}

std::vector<Ccm::Vector> Ccm::Conditions(const std::vector<Vector>& basis, int p) const {
  std::vector<Vector> forms;
  for (int v = 1; v < shape_.a && !basis.empty(); ++v) {
    for (int u = 0; u < v; ++u) {
      for (int group = 0; group < shape_.gamma; ++group) {
        if (group == shared_group_[u * shape_.a + v]) continue;
        Vector& form = forms.emplace_back();
        for (const Vector& null : basis) {
          const int64_t run = null[v - 1] - (u > 0 ? null[u - 1] : 0);
          form.push_back(
              Reduced(Dot(heights_[v], null) - Dot(heights_[u], null) - rows_[group] * run, p));
        }
        if (std::ranges::count(form, 0) == std::ssize(form)) return {};
      }
    }
  }
  return forms;
}

void Ccm::VisitSolutions(int p, const std::function<bool(std::span<const int>)>& visit) const {
  const std::vector<Vector> basis = NullSpace(p);
  const std::vector<Vector> forms = Conditions(basis, p);
  if (forms.empty()) return;
  if (std::pow(p, basis.size() - 1) > kMaxNullVectors) {
    Refuse(
        "the (%d, %d) shape '%s' has too many copies to count at p = %d; take sets with a lower b",
        shape_.a, shape_.b, shape_.name, p);
  }
  std::vector<int> columns(shape_.a);
  for (size_t first = 0; first < basis.size(); ++first) {
    Vector coefficients(basis.size());
    coefficients[first] = 1;
    do {
      if (std::ranges::any_of(forms,
                              [&](const Vector& form) { return Dot(form, coefficients) % p == 0; }))
        continue;
      for (int v = 1; v < shape_.a; ++v) {
        int64_t sum = 0;
        for (size_t i = first; i < basis.size(); ++i) sum += coefficients[i] * basis[i][v - 1];
        columns[v] = static_cast<int>(sum % p);
      }
      if (!visit(columns)) return;
    } while (Advance(coefficients, first, p));
  }
}

bool Ccm::HasSolution(int p) const {
  // It takes more than p proper subspaces to cover a space over GF(p).
  const size_t conditions = Conditions(NullSpace(p), p).size();
  if (std::cmp_less_equal(conditions, p)) return conditions > 0;
  bool found = false;
  VisitSolutions(p, [&](std::span<const int> /*columns*/) { return !(found = true); });
  return found;
}

bool Ccm::Embeds(int p) const {
  const std::vector<Vector> basis = NullSpace(p);
  for (int v = 1; v < shape_.a; ++v) {
    for (int u = 0; u < v; ++u) {
      const auto parts_them = [&](const Vector& null) {
        return null[v - 1] != (u > 0 ? null[u - 1] : 0) ||
               Reduced(Dot(heights_[v], null) - Dot(heights_[u], null), p) != 0;
      };
      if (std::ranges::none_of(basis, parts_them)) return false;
    }
  }
  return basis.size() == 1 || shape_.a * (shape_.a - 1) / 2 <= p || HasSolution(p);
}

}  // namespace subfloor
