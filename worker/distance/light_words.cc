#include "worker/distance/light_words.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/code/encoder.h"
#include "common/code/rank.h"
#include "common/field/matrix.h"
#include "common/seeded_random.h"
#include "common/stop_scope.h"

namespace subfloor {
namespace {

class Lightest {
 public:
  // Symbol i is that of the column columns[i].
  void Consider(std::span<const Symbol> symbols, std::span<const int> columns) {
    const auto weight = symbols.size() - std::ranges::count(symbols, 0);
    if (!word_.empty() && weight >= word_.size()) return;
    word_.clear();
    for (size_t i = 0; i < symbols.size(); ++i) {
      if (symbols[i] != 0) word_.push_back({columns[i], symbols[i]});
    }
    std::ranges::sort(word_);
  }

  const WrongWord& word() const { return word_; }

 private:
  WrongWord word_;
};

// Each word of the basis has one symbol outside the columns that come first. Light words lie mostly
// on columns of low weight, so with `leaning` those tend to.
void TryInformationSet(const Code& code, int leaning, SeededRandom& random,
                       std::vector<int>& columns, Lightest& lightest) {
  std::vector<double> keys(code.n());
  for (int v = 0; v < code.n(); ++v) {
    keys[v] = random.Unit();
    for (int i = 0; i < leaning; ++i) keys[v] *= code.variable_degree(v);
  }
  std::ranges::sort(columns, {}, [&](int v) { return std::pair(keys[v], v); });
  Matrix matrix(code.checks(), code.n());
  for (int i = 0; i < code.n(); ++i) {
    for (const int edge : code.variable_edges(columns[i]))
      matrix.at(code.check(edge), i) = code.label(edge);
  }
  const Matrix basis = NullSpace(code.field(), std::move(matrix));
  for (int row = 0; row < basis.rows(); ++row) lightest.Consider(basis.row(row), columns);
}

}  // namespace

WrongWord FindLightWord(const Code& code, uint64_t seed, double seconds) {
  // An elimination cannot be stopped, so a longer one is not begun.
  constexpr double kLongestElimination = 0.5;
  const double cells = 1.0 * code.n() * code.checks();
  const double in_set =
      5e-6 + 2e-9 * code.n() * code.n() + cells * code.checks() * (code.q() == 2 ? 1e-11 : 3e-10);
  SeededRandom random(seed);
  std::vector<int> columns(code.n());
  std::iota(columns.begin(), columns.end(), 0);
  Lightest lightest;
  if (in_set <= kLongestElimination) {
    for (int trial = 0; trial == 0 || trial * in_set < seconds; ++trial) {
      ThrowIfStopped();
      TryInformationSet(code, random.Below(4), random, columns, lightest);
    }
    return lightest.word();
  }
  constexpr int kQuickDense = 4096;
  const std::optional<Encoder> encoder = Encoder::IfQuick(code, Rank(code), kQuickDense);
  if (!encoder || encoder->information().empty()) return {};
  std::vector<Symbol> message(encoder->information().size());
  for (int trial = 0; trial == 0 || 6e-9 * trial * code.edges() < seconds; ++trial) {
    ThrowIfStopped();
    Symbol& symbol = message[random.Below(static_cast<int>(message.size()))] = 1;
    lightest.Consider(encoder->Encode(message), columns);
    symbol = 0;
  }
  return lightest.word();
}

}  // namespace subfloor
