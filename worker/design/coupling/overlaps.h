#pragma once

#include <cstdint>
#include <stop_token>

#include "worker/design/coupling/block_cycles.h"

namespace subfloor {

// The optimal-overlap step of Esfahanizadeh, Hareedy and Dolecek: splits a gamma x kappa table into
// memory + 1 components of equal size, to within one entry, so that a chain of `length` protographs
// has the fewest 6-cycles. It is a local search, whose `work` is in triples of columns.
Entries PartitionProtograph(int gamma, int kappa, int memory, int length, uint64_t seed,
                            int64_t work, const std::stop_token& stop = {});

}  // namespace subfloor
