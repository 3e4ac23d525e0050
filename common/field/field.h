#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace subfloor {

// An element of GF(2^s), whose bit i is the coefficient of x^i, or of GF(3).
using Symbol = uint8_t;

// Arithmetic in GF(q), for q = 3 and q = 2^s up to 256. Copies share their tables.
class Field {
 public:
  // `polynomial` is a primitive polynomial written as an integer, or 0 for the usual one.
  // Throws InputError if q or the polynomial does not give a field.
  explicit Field(int q = 2, int polynomial = 0);

  int q() const { return q_; }
  // The bits that hold a symbol.
  int bits() const { return bits_; }
  // The digits that a symbol is sent as: its bits, or the one ternary digit.
  int digits() const { return q_ == 3 ? 1 : bits_; }
  int polynomial() const { return polynomial_; }

  Symbol Add(Symbol a, Symbol b) const { return q_ == 3 ? (a + b) % 3 : a ^ b; }
  Symbol Negate(Symbol a) const { return q_ == 3 ? (3 - a) % 3 : a; }
  Symbol Multiply(Symbol a, Symbol b) const { return products_[(a << bits_) | b]; }
  // Both require a non-zero divisor.
  Symbol Inverse(Symbol a) const { return tables_->inverses[a]; }
  Symbol Divide(Symbol a, Symbol b) const { return Multiply(a, Inverse(b)); }
  // alpha to a non-negative power.
  Symbol Power(int exponent) const { return tables_->powers[exponent % (q() - 1)]; }

  // The inverse of Power, for a non-zero element.
  int Log(Symbol a) const { return tables_->logs[a]; }

 private:
  struct Tables {
    std::vector<uint8_t> logs;
    std::vector<Symbol> powers;
    std::vector<Symbol> inverses;
    std::vector<Symbol> products;
  };

  int q_;
  int bits_;
  int polynomial_;
  std::shared_ptr<const Tables> tables_;
  const Symbol* products_;
};

}  // namespace subfloor
