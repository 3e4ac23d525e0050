#include "common/field/field.h"

#include <bit>

#include "common/input_error.h"

namespace subfloor {
namespace {

constexpr int kUsualPolynomials[] = {0, 3, 7, 11, 19, 37, 67, 131, 285};

constexpr int kTernaryPolynomial = 4;  // x + 1, in base 3.

int BitsOf(int q) {
  if (q == 3) return 2;
  if (q < 2 || q > 256 || !std::has_single_bit(static_cast<unsigned>(q))) {
    Refuse("q = %d is not supported: the field size is 3 or a power of two from 2 to 256", q);
  }
  return std::countr_zero(static_cast<unsigned>(q));
}

int UsualPolynomial(int q) { return q == 3 ? kTernaryPolynomial : kUsualPolynomials[BitsOf(q)]; }

// The powers of x before they return to 1: all q - 1 exactly when the polynomial is primitive.
std::vector<Symbol> PowersOfX(int q, int polynomial) {
  if (q == 3)
    return polynomial == kTernaryPolynomial ? std::vector<Symbol>{1, 2} : std::vector<Symbol>{};
  if (polynomial < q || polynomial >= 2 * q || polynomial % 2 == 0) return {};
  std::vector<Symbol> powers;
  int value = 1;
  do {
    powers.push_back(static_cast<Symbol>(value));
    value <<= 1;
    if (value >= q) value ^= polynomial;
  } while (value != 1);
  return powers;
}

}  // namespace

Field::Field(int q, int polynomial)
    : q_(q), bits_(BitsOf(q)), polynomial_(polynomial != 0 ? polynomial : UsualPolynomial(q)) {
  auto tables = std::make_shared<Tables>();
  tables->powers = PowersOfX(q, polynomial_);
  const int order = q - 1;
  if (std::ssize(tables->powers) != order) {
    Refuse("polynomial %d is not primitive for GF(%d); the usual one is %d", polynomial_, q,
           UsualPolynomial(q));
  }
  const std::vector<Symbol>& powers = tables->powers;
  tables->logs.resize(q);
  tables->inverses.resize(q);
  tables->products.resize(static_cast<size_t>(q) << bits_);
  for (int i = 0; i < order; ++i) {
    tables->logs[powers[i]] = i;
    tables->inverses[powers[i]] = powers[(order - i) % order];
    for (int j = 0; j < order; ++j) {
      tables->products[powers[i] << bits_ | powers[j]] = powers[(i + j) % order];
    }
  }
  products_ = tables->products.data();
  tables_ = std::move(tables);
}

}  // namespace subfloor
