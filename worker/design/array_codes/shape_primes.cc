#include "worker/design/array_codes/shape_primes.h"

#include <boost/multiprecision/cpp_int.hpp>

#include <algorithm>

#include "worker/design/array_codes/ccm.h"

namespace subfloor {
namespace {

using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;

// It stands for all large primes. It is the largest that fits in an int.
constexpr int kLargePrime = 2'147'483'647;

// The product of the pivots of an echelon form over the integers. The rank over GF(p) can differ
// from that over the rationals only where p divides it.
Integer PivotProduct(const Ccm& ccm) {
  std::vector<std::vector<Integer>> rows;
  for (const Ccm::Vector& row : ccm.matrix()) rows.emplace_back(row.begin(), row.end());
  Integer product = 1;
  for (size_t column = 0; !rows.empty() && column < rows[0].size(); ++column) {
    std::vector<Integer>& pivot = rows.back();
    for (size_t i = 0; i + 1 < rows.size(); ++i) {
      while (rows[i][column] != 0) {
        const Integer times = pivot[column] / rows[i][column];
        for (size_t k = column; k < pivot.size(); ++k) pivot[k] -= times * rows[i][k];
        std::swap(pivot, rows[i]);
      }
    }
    if (pivot[column] == 0) continue;
    product *= abs(pivot[column]);
    rows.pop_back();
  }
  return product;
}

}  // namespace

ShapePrimes FindShapePrimes(const SetShape& shape, const std::vector<RowLabelling>& labellings,
                            const std::vector<int>& rows) {
  std::vector<int> primes;
  for (int p = 2; p <= kMaxDesignPrime; ++p) {
    if (IsPrime(p)) primes.push_back(p);
  }
  const int largest_row = std::ranges::max(rows);
  ShapePrimes found{.in_general = false, .exceptions = {}, .complete = true};
  std::vector<bool> present(kMaxDesignPrime + 1);
  for (const RowLabelling& labelling : labellings) {
    const Ccm ccm(shape, labelling.groups, rows);
    const bool usual = ccm.HasSolution(kLargePrime);
    Integer pivots = PivotProduct(ccm);
    for (const int p : primes) {
      const bool singular = pivots % p == 0;
      while (pivots % p == 0) pivots /= p;
      if (p > largest_row && !present[p] && (usual || singular)) present[p] = ccm.HasSolution(p);
    }
    found.in_general = found.in_general || usual;
    found.complete = found.complete && !usual && pivots == 1;
  }
  for (const int p : primes) {
    if (p > largest_row && present[p] != found.in_general) found.exceptions.push_back(p);
  }
  return found;
}

}  // namespace subfloor
