#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "worker/design/array_codes/set_shapes.h"

namespace subfloor {

// The cycle consistency matrix (CCM) of a shape with a row labelling, after Wang, Dolecek and
// Wesel.
//
// In a separable code, variable k of column group j is the point (j, k) of a plane over GF(p), and
// a check of the row group with multiplier m is a line of slope m. Put variable 0 at the origin.
// The j of the others must then be a null vector of the CCM, and they fix every k.
class Ccm {
 public:
  using Vector = std::vector<int64_t>;

  // `groups` has an index into `rows` for each check. The shape and the rows outlive the matrix.
  Ccm(const SetShape& shape, std::span<const int> groups, const std::vector<int>& rows);

  // A row for each independent cycle, and a column for each variable but the first.
  const std::vector<Vector>& matrix() const { return matrix_; }

  // A basis over GF(p).
  std::vector<Vector> NullSpace(int p) const;

  // Visits the j of all variables, for each null vector that gives exactly this shape: no two
  // variables share a check that it does not have. Of multiples, only one is visited. Stops when
  // `visit` returns false. Throws InputError if there are too many vectors to try.
  void VisitSolutions(int p, const std::function<bool(std::span<const int>)>& visit) const;

  bool HasSolution(int p) const;
  // Whether the shape is there on distinct variables, even if they share further checks and so make
  // a denser set.
  bool Embeds(int p) const;

 private:
  // What must not be 0, as linear forms in the coefficients of `basis`. Empty if one always is.
  std::vector<Vector> Conditions(const std::vector<Vector>& basis, int p) const;

  const SetShape& shape_;
  const std::vector<int>& rows_;
  std::vector<int> shared_group_;  // By pair of variables, or -1.
  std::vector<Vector> heights_;    // Each variable's k, as a linear form in the columns.
  std::vector<Vector> matrix_;
};

// The inverse of x modulo the prime p.
int64_t InverseModulo(int64_t x, int64_t p);

}  // namespace subfloor
