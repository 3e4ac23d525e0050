#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "common/channel/qam.h"
#include "common/channel/recording.h"
#include "common/code/code.h"
#include "common/decoder/settings.h"

namespace subfloor {

// Bit 0 is sent as +1 and bit 1 as -1, plus Gaussian noise. A symbol of GF(2^s) is s bits.
// A symbol x of GF(3) is the point of the unit circle at x thirds of a turn, with that noise on
// either axis.
struct AwgnChannel {
  double sigma = 1;
  double llr_scale = 1;  // The receiver multiplies the true LLRs by this.
};

// A further read of the same cells, for a frame that the reads before it did not decode.
struct Retry {
  // These three are as in the CellChannel. The scale is by default that one's, unless there is a
  // table.
  std::vector<int> seen_as;
  std::vector<double> llr_table;
  std::optional<double> llr_scale;
  std::optional<DecoderSettings> decoder;  // If it has its own.
};

// A memoryless channel that stores `bits` consecutive code bits in a cell, the first as the least
// significant, and reads the cell as one of a few bins.
struct CellChannel {
  int bits = 1;
  // transition[pattern written][bin read]
  std::vector<std::vector<double>> transition;
  // If it is not empty, the receiver takes llr_table[bit * bins + bin] for the LLR of a cell's bit.
  std::vector<double> llr_table;
  double llr_scale = 1;  // It then multiplies all LLRs by this.
  bool erases = false;   // A bit that is read is never wrong.
  // With retries the bins are those of all the reads together, and this has the bin that the first
  // read sees for each. The table goes by those.
  std::vector<int> seen_as;
  std::vector<Retry> retries;

  int bins() const { return static_cast<int>(transition[0].size()); }
};

using Channel = std::variant<AwgnChannel, CellChannel, RecordingChannel, QamChannel>;

// The channel of each read, each without retries.
std::vector<CellChannel> EachRead(const CellChannel& channel);
// With only the bins that its first read tells apart.
CellChannel AsSeen(CellChannel channel);

// `rate` is the information bits for each point sent.
AwgnChannel AwgnAt(double ebn0_db, double rate);
double RawBitErrorRate(const AwgnChannel& channel);
double RawTernaryErrorRate(const AwgnChannel& channel);

CellChannel BinarySymmetric(double crossover);
CellChannel BinaryErasure(double erasure);

// The LLRs that the receiver uses for each bit on its own, in the order of llr_table.
std::vector<double> LlrTableOf(const CellChannel& cells);

// In bits a cell, for equally likely patterns.
double MutualInformation(const CellChannel& channel);

// AWGN for a code of `k` information symbols. Punctured symbols take no energy. Throws InputError
// if the rate is 0 or above 1.
AwgnChannel AwgnFor(const Code& code, int k, double ebn0_db);

}  // namespace subfloor
