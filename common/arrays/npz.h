#pragma once

#include <string>

#include "common/arrays/mat_file.h"
#include "common/arrays/zip_archive.h"

namespace subfloor {

// The arrays of numpy.savez, or the one matrix of scipy.sparse.save_npz. Throws InputError.
MatVariables ParseNpz(const std::string& name, const ZipMembers& members);

}  // namespace subfloor
