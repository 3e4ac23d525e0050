#pragma once

#include <string>

#include "common/formats/dialects/raw_matrix.h"

namespace subfloor {

// Settles the field, the label convention and the polynomial from the options, from what the file
// says, or from the labels themselves. It turns the labels into elements, and adds how to the
// dialect. Throws InputError, naming the flag, if nothing settles them.
Field ResolveLabels(RawMatrix& raw, const ReadOptions& options);

// The polynomial of `code`, or 0 if its integer labels leave no doubt how they are to be read.
int PolynomialToState(const Code& code);

}  // namespace subfloor
