#pragma once

#include <span>
#include <vector>

#include "common/code/circulants.h"
#include "common/wire/messages/lists.h"

namespace subfloor {

// The shift of each block, with -1 for a zero block and a list for a sum of circulants.
void AssignShifts(TableField& table, int rows, int columns,
                  std::span<const CirculantArray::Block> blocks);
std::vector<CirculantArray::Block> BlocksOf(const TableField& table);

}  // namespace subfloor
