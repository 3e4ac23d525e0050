#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace subfloor {

// 0 to count - 1.
inline std::vector<int> FirstNumbers(int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

// The rising lists of k numbers below n, counted up to 1e18.
inline int64_t CountRising(int n, int k) {
  long double ways = n >= k ? 1 : 0;
  for (int i = 1; i <= k; ++i) ways = ways * (n - k + i) / i;
  return static_cast<int64_t>(std::min(ways, 1e18L));
}

// The one with this number in lexicographic order.
inline std::vector<int> RisingList(int n, int k, int64_t number) {
  std::vector<int> list;
  for (int next = 0; std::ssize(list) < k; ++next) {
    const int64_t with_next = CountRising(n - 1 - next, k - 1 - static_cast<int>(list.size()));
    if (number < with_next) {
      list.push_back(next);
    } else {
      number -= with_next;
    }
  }
  return list;
}

}  // namespace subfloor
