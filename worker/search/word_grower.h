#pragma once

#include <optional>
#include <vector>

#include "common/decoder/settings.h"
#include "common/seeded_random.h"
#include "common/sets/classify.h"

namespace subfloor {

// Grows wrong words with few unsatisfied checks, greedily and at random. A check with a variable of
// weight 1 can always be satisfied by that variable. So it costs a word only one more symbol, and
// is left to the end. The other unsatisfied checks are *open*. `code` outlives it.
class WordGrower {
 public:
  // It aims at words that the decoder's outer code cannot correct, if there is one.
  explicit WordGrower(const Code& code, const DecoderSettings& decoder = {});

  // The stage of a growth that had the fewest open checks, from the third symbol on.
  WrongWord Grow(SeededRandom& random);

  // Follows many growths from one variable side by side, and keeps the cheapest at each step (beam
  // search). It finds the light codewords and the long, thin words that a greedy step leads away
  // from. It takes about as long as 64 passes over the edges.
  WrongWord Search(SeededRandom& random);

 private:
  struct Branch {
    int cost = 0;
    uint64_t hash = 0;  // The same in any order of growth.
    size_t parent = 0;
    WrongSymbol newcomer;
  };

  bool EscapesOuterCode(const WrongWord& word) const;
  WrongSymbol Root(SeededRandom& random) const;
  void AddBranches(int check, Branch from, std::vector<Branch>& branches) const;
  Symbol ValueThatSatisfies(int edge) const;
  void Toggle(const WrongSymbol& symbol);
  void Undo(const WrongSymbol& symbol);
  int CostOf(const WrongSymbol& newcomer) const;
  std::optional<WrongSymbol> BestNewcomer(SeededRandom& random) const;
  WrongWord Closed(WrongWord word);

  const Code& code_;
  int outer_t_;
  int further_steps_;         // That the outer code calls for.
  std::vector<bool> unseen_;  // The columns that it does not cover.
  std::vector<int> closers_;  // By check: the edge to a variable of weight 1, or -1.
  std::vector<int> roots_;
  std::vector<Symbol> syndrome_;
  std::vector<int> open_;
  std::vector<uint8_t> in_word_;
};

}  // namespace subfloor
