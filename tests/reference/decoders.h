#pragma once

#include <vector>

#include "common/code/chain.h"
#include "common/code/code.h"
#include "common/decoder/settings.h"
#include "common/sets/classify.h"

// Plain scalar decoders in double precision, written from the textbook rules. They share no code
// with the vector decoders, and know nothing of cosets: they decode whatever word they are given.

namespace subfloor::reference {

// beliefs[variable][x]: the log of the weight of value x, up to a constant for each variable.
using Beliefs = std::vector<std::vector<double>>;

class Decoder {
 public:
  // In fixed point the LLRs are rounded to the format here.
  Decoder(const Code& code, const DecoderSettings& settings, Beliefs channel);

  void Iterate() { Iterate({0, code_.checks()}); }
  // Updates only these checks.
  void Iterate(Range checks);
  // Iterates to a codeword or the limit, and returns the iterations.
  int Decode();

  // The most likely values. A tie goes to the lowest value other than 0.
  std::vector<Symbol> Decisions() const;
  // How much likelier the best value is than the next, as a log ratio.
  double Margin(int variable) const;
  // The sum of the messages from its checks.
  std::vector<double> Extrinsic(int variable) const;

  // A layered decoder then takes these checks in turn, in place of the rows.
  void set_turns(std::vector<int> checks) { turns_ = std::move(checks); }

 private:
  std::vector<double> Sum(int variable, int left_out_edge) const;
  std::vector<double> ToCheck(int edge) const;
  void UpdateCheck(int check, const std::vector<std::vector<double>>& incoming, bool satisfied);
  bool IsSatisfied(int check) const;
  double BinaryRule(const std::vector<double>& others, bool satisfied) const;
  double OfIteration(const std::vector<double>& list, double otherwise) const;
  double Times(double size, double factor) const;
  void WeighChannel();
  double SoftXor(std::vector<double> others, size_t before) const;
  double Rounded(double llr, std::optional<int> bits = {}) const;
  std::vector<double> RoundedFromLikeliest(std::vector<double> logs) const;
  std::vector<double> Convolve(int check, const std::vector<std::vector<double>>& incoming,
                               int edge) const;
  double SaturatedTotal(double llr) const;

  const Code& code_;
  DecoderSettings settings_;
  double clip_;
  size_t iterations_ = 0;
  std::vector<int> turns_;
  Beliefs received_;
  Beliefs channel_;             // With its weight.
  Beliefs from_check_;          // By edge.
  std::vector<double> totals_;  // Layered fixed point keeps a saturating LLR for each variable.
};

bool Satisfies(const Code& code, const std::vector<Symbol>& word, Range checks);
inline bool IsCodeword(const Code& code, const std::vector<Symbol>& word) {
  return Satisfies(code, word, {0, code.checks()});
}

WrongWord NonZero(const std::vector<Symbol>& word);

}  // namespace subfloor::reference
