#pragma once

#include <map>
#include <vector>

#include "common/channel/channel.h"

namespace subfloor {

// The Rules of an Evolution on whole distributions of LLRs, for min-sum or sum-product. In fixed
// point they are the decoder's own integers. Otherwise they lie on a grid, and a value between two
// of its points is divided between them.
class DensityRules {
 public:
  // Entry i of 2 K + 1 is the chance of the LLR i - K, in steps.
  using Message = std::vector<double>;
  using Sum = Message;
  // By size: the chance, and that of a plus less that of a minus. For min-sum, of at least that
  // size.
  struct Parity {
    std::vector<double> either;
    std::vector<double> signed_part;
  };

  static bool IsOnOwnIntegers(const DecoderSettings& decoder);

  // The channel is BPSK on AWGN or has cells of one bit.
  DensityRules(const subfloor::Channel& channel, const DecoderSettings& decoder);

  static Message Silent() { return {1}; }
  static void Mix(Message& mixture, double weight, const Message& part);
  const Sum& Channel(int copies, int iteration) const;
  static Sum SumOf(Message message);
  Sum Add(const Sum& x, const Sum& y) const;
  Message ToCheck(const Sum& sum) const;
  Parity Certain() const;
  Parity ParityOf(const Message& message) const;
  Parity Join(const Parity& x, const Parity& y) const;
  Message ToVariable(const Parity& parity, int iteration) const;
  double Errors(const Sum& sum) const;

 private:
  double Times(int size, double factor) const;

  DecoderSettings decoder_;
  bool exact_;
  bool min_sum_;
  double step_;
  int most_;  // Of a message, in steps.
  int most_in_channel_;
  int most_in_sum_;
  Message received_;
  std::vector<double> sums_of_sizes_;  // For sum-product: the size that each two give at a check.
  mutable std::map<std::pair<int, double>, Sum> channels_;  // By the copies and the weight.
};

}  // namespace subfloor
