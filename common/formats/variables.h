#pragma once

#include <string>

#include "common/arrays/mat_file.h"
#include "common/formats/dialects/raw_matrix.h"

namespace subfloor {

// Reads one of the arrays of a .mat, .npz or Octave file. A number Z beside it is the size of its
// circulants, and the variables that FormatMat writes beside H are read too.
RawMatrix ParseVariables(const std::string& name, const MatVariables& variables,
                         const ReadOptions& options);

}  // namespace subfloor
