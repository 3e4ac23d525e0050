#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/code/code.h"
#include "common/field/matrix.h"

namespace subfloor {

// A systematic encoder for any parity-check matrix, by Richardson and Urbanke's method. Most parity
// symbols follow one by one from a triangular part, and a small dense system gives the others. The
// information goes in the first k columns if the rest are independent. `code` outlives it.
class Encoder {
 public:
  // The dense system takes time with the cube of its size, and about a minute at this one.
  static constexpr int kMostDense = 16'384;

  // Throws InputError if the dense system would be larger than that. Over GF(q) the limit is a
  // quarter.
  explicit Encoder(const Code& code);
  // Nothing if it would be larger than `most_dense`.
  static std::optional<Encoder> IfQuick(const Code& code, int rank, int most_dense);

  // The columns that hold the information, ascending.
  const std::vector<int>& information() const { return information_; }

  // The parity symbols that do not follow one by one.
  int gap() const { return static_cast<int>(dense_.size()); }
  // Otherwise each check that is left over gives one of those at most.
  bool IsGapDense() const;

  // The codeword with these k symbols.
  std::vector<Symbol> Encode(std::span<const Symbol> message) const;

 private:
  Encoder(const Code& code, int rank);

  bool Fits(int most_dense) const;
  Matrix EffectsOfChecks() const;
  void SolveDense();
  void Substitute(std::vector<Symbol>& word) const;
  Symbol Syndrome(int check, const std::vector<Symbol>& word) const;

  // A dense vector has a symbol in each byte, or eight bits.
  int BytesFor(size_t symbols) const;
  Symbol At(std::span<const Symbol> vector, size_t index) const;
  void SetOne(std::span<Symbol> vector, size_t index) const;

  const Code& code_;
  int rank_;
  std::vector<int> pivots_;     // Edges whose checks give their variables, in the order of solving.
  std::vector<int> left_over_;  // The other checks.
  std::vector<int> dense_;      // The parity columns that those settle.
  Matrix corrections_{0, 0};    // For each such check, what a syndrome of 1 adds to these columns.
  std::vector<int> information_;
};

// G, whose row i is the codeword of the i-th unit message. Throws InputError.
Code GeneratorMatrix(const Code& code);

}  // namespace subfloor
