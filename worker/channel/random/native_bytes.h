#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace subfloor {

// The noise kernels on x86 instructions that Highway 1.0 does not reach: AES on whole vectors, and
// lookups across a whole vector. Each gives the same bytes as the portable form. A member is null
// where the processor, or the instruction set in use, lacks what it needs.
struct NativeBytes {
  // Encrypts the counters (position + i, frame), into a multiple of 128 bytes.
  void (*encrypt)(const uint64_t* keys, uint64_t position, uint64_t frame,
                  std::span<uint8_t> bytes) = nullptr;
  // These two take tables of up to kLargestTable bytes, and counts that are multiples of 64.
  void (*draw)(size_t size, const uint8_t* thresholds, const uint8_t* aliases,
               const uint8_t* random, size_t count, uint8_t* outcomes,
               uint64_t* undecided) = nullptr;
  void (*look_up)(size_t size, const uint8_t* table, const uint8_t* indices, size_t count,
                  uint8_t* out) = nullptr;

  static constexpr size_t kLargestTable = 64;
};

NativeBytes FindNativeBytes();

}  // namespace subfloor
