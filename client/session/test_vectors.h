#pragma once

#include <optional>
#include <string>

#include "client/command.h"
#include "worker/simulate/given_frames.h"

namespace subfloor {

// --integers, --trace and --messages.
Flags TestVectorFlags();

// Writes what goes into a decoder and what happens inside it, for a test bench. Its arguments
// outlive it. Throws InputError.
class TestVectors {
 public:
  // Refuses now whatever it could not write later.
  TestVectors(const Arguments& arguments, const Code& code, const DecoderSettings& settings);

  // One frame of the channel's values.
  void WriteLlrs(const std::string& path, std::span<const double> llrs,
                 const std::string& about) const;

  // Decodes the frames again for each of the flags that is given. They take `iterations` together.
  void WriteTraces(const GivenFrames& frames, size_t iterations) const;

 private:
  // What a value of the file is counted in, if that is whole steps.
  std::optional<double> StepIn(const std::string& path) const;
  void WriteBeliefs(const std::string& path, const GivenFrames& frames, size_t iterations) const;
  void WriteMessages(const std::string& path, const GivenFrames& frames, size_t iterations) const;

  const Arguments& arguments_;
  const Code& code_;
  const DecoderSettings& settings_;
};

}  // namespace subfloor
