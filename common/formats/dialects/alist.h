#pragma once

#include <string>

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// Nothing marks a transposed alist. kByShape takes the larger dimension to be the columns, and
// refuses a file that also makes a real code as it is written.
enum class AlistOrder { kByShape, kColumnsFirst, kRowsFirst };

// Whether the table starts with the sizes and weights of an alist.
bool LooksLikeAlist(const NumberTable& table);

// Reads a binary or non-binary alist, padded or not, and checks that its two halves agree. One that
// is cut short in its second half is recovered from the first, with a note.
RawMatrix ParseAlist(const NumberTable& table, AlistOrder order);

// A zero-padded alist, with integer labels for a non-binary code.
std::string FormatAlist(const Code& code);

}  // namespace subfloor
