#pragma once

#include <compare>
#include <span>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// A variable that differs from the word sent, and by what.
struct WrongSymbol {
  int variable = 0;
  Symbol value = 1;

  friend auto operator<=>(const WrongSymbol&, const WrongSymbol&) = default;
};

// The difference between a decision and the word sent, in order of variable.
using WrongWord = std::vector<WrongSymbol>;

int CountWrongBits(const WrongWord& word);

// A word takes the first kind that fits. docs/concepts.md has the definitions.
enum class SetKind {
  kCodeword,
  kElementary,
  kBalanced,
  kGast,
  kOst,
  kOtherTrappingSet,
  kNotConverged,
};

// a variables, b unsatisfied checks, and d1, d2, d3 checks that touch the set once, twice and more.
struct SetClass {
  SetKind kind = SetKind::kNotConverged;
  int a = 0;
  int b = 0;
  int d1 = 0;
  int d2 = 0;
  int d3 = 0;

  friend auto operator<=>(const SetClass&, const SetClass&) = default;
};

// A rough order in which sets cause failures, the likeliest lowest. It decides what to leave out
// when there are too many, and where to look first.
constexpr int Remoteness(int a, int b) { return 2 * a + 3 * b; }

// The worst balance of checks at any variable of a word.
enum class Stability {
  kAbsorbing,    // Every variable has more satisfied than unsatisfied checks.
  kOscillating,  // None has fewer, and one has as many.
  kUnstable,
};

struct WordAnalysis {
  SetClass set_class;
  Stability stability = Stability::kAbsorbing;
};

// Completes `sizes` with the kind, from each variable's degree and unsatisfied checks. A wide check
// is one that touches the set more than twice.
WordAnalysis JudgeWord(SetClass sizes, bool wide_check_unsatisfied, std::span<const int> degrees,
                       std::span<const int> unsatisfied);

// Where a failed frame ended.
struct Trap {
  SetClass set_class;  // All zeros for kNotConverged.
  WrongWord word;      // Empty for kNotConverged.
};

// The largest word, other than a codeword, that counts as a set. A larger one is a decoder that has
// not converged, and is slow to classify.
inline constexpr int kMaxTrapSize = 64;
// The largest set that a result gives an example of. Larger ones are too dense to draw.
inline constexpr size_t kLargestExample = 24;
// How many of a failed frame's last decisions are looked at. More would catch oscillations with a
// longer period, but every frame that nears its limit has to keep them.
inline constexpr int kTrapWindow = 16;

// Classifies words of one code, which must outlive it. Not thread-safe.
class Classifier {
 public:
  explicit Classifier(const Code& code) : code_(code), touched_(code.checks()) {}

  WordAnalysis Analyse(const WrongWord& word);

  // `decisions` are the last wrong words of a failed frame, oldest first. The trap is the word
  // with the fewest unsatisfied checks among those that are absorbing, oscillating or repeated.
  // Two alternating halves of one set are joined. A decoder that is merely lost also passes through
  // such words, so one of more than 16 variables must be both stable and repeated, and hold at
  // most a tenth of the code.
  Trap FindTrap(std::span<const WrongWord> decisions);

 private:
  struct Touch {
    int degree = 0;
    Symbol syndrome = 0;
  };

  const Code& code_;
  std::vector<Touch> touched_;  // All zero between calls.
  std::vector<int> degrees_;
  std::vector<int> unsatisfied_;
};

}  // namespace subfloor
