#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "common/code/code.h"

namespace subfloor {

// Random data on a square constellation of mean energy 1, or on +-1, plus Gaussian noise.
struct QamChannel {
  double sigma = 1;      // On each axis.
  double llr_scale = 1;  // The receiver multiplies its LLRs by this.
  int bits = 2;          // In a symbol: 1, 2, 4, 6 or 8.
  bool fading = false;   // Each symbol has a Rayleigh gain of mean power 1, known to the receiver.
  bool max_log = false;
};

// The bits in a symbol of bpsk, qpsk, 16qam and so on. Throws InputError, starting with `place`.
int BitsOfModulation(std::string_view name, std::string_view place);
std::string_view NameOfModulation(int bits);

// The Gray maps of 3GPP TS 38.211, clause 5.1. A symbol's even bits pick its level on the first
// axis, and its odd bits that on the second. BPSK has the first alone.
class Constellation {
 public:
  explicit Constellation(int symbol_bits);

  int axes() const { return axes_; }
  int bits_on_axis() const { return bits_on_axis_; }
  int levels() const { return 1 << bits_on_axis_; }
  // Half the distance between two levels.
  double unit() const { return unit_; }

  // Level 0 is the highest.
  double AmplitudeOf(int level) const { return unit_ * (levels() - 1 - 2 * level); }
  // A label has the axis's first bit as its least significant.
  int LevelOf(unsigned label) const { return levels_[label]; }
  // Adding `pattern` to a label adds this to its level, without carries.
  int FlipOf(unsigned pattern) const { return levels_[pattern] ^ levels_[0]; }
  // The bits of a symbol's label that belong to one axis.
  unsigned PartOn(int axis, unsigned label) const;

 private:
  int axes_;
  int bits_on_axis_;
  double unit_;
  std::array<int, 16> levels_{};
};

// That of the nearest point's bits.
double RawBitErrorRate(const QamChannel& channel);

// The bit interleaver of TS 38.212, clause 5.4.2.2: a transmission is cut into as many rows as a
// symbol has bits, and each symbol takes one bit from every row. A symbol of the code that has as
// many bits as one of the channel stays whole.
class BitInterleaver {
 public:
  struct Seat {
    int symbol;
    int bit;
  };

  // For `sent` symbols of a code, each of `code_bits`.
  BitInterleaver(int sent, int code_bits, int transmissions, int symbol_bits)
      : symbol_bits_(symbol_bits),
        whole_(code_bits > 1 && code_bits == symbol_bits),
        length_((sent * code_bits + transmissions - 1) / transmissions),
        in_row_((length_ + symbol_bits - 1) / symbol_bits),
        symbols_(transmissions * in_row_) {}

  int symbols() const { return symbols_; }
  bool keeps_symbols_whole() const { return whole_; }

  Seat SeatOf(int position) const {
    if (whole_) return {position / symbol_bits_, position % symbol_bits_};
    const int within = position % length_;
    return {position / length_ * in_row_ + within % in_row_, within / in_row_};
  }
  // If symbols are not kept whole: how many bits from this one on lie in its row.
  int RestOfRow(int position) const {
    const int within = position % length_;
    return std::min(in_row_ - within % in_row_, length_ - within);
  }

 private:
  int symbol_bits_;
  bool whole_;
  int length_;  // Of a transmission, in bits.
  int in_row_;
  int symbols_;
};

// The amplitudes that carry a codeword, each symbol's axes in turn. Zeros fill up the last row.
std::vector<double> Modulate(const Code& code, std::span<const Symbol> word, int symbol_bits);

}  // namespace subfloor
