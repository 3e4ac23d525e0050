#pragma once

#include <string>
#include <vector>

#include "common/arrays/zip_archive.h"

namespace subfloor {

struct Sheet {
  std::string name;
  std::string csv;  // With a line for each row, and every text in quotes.
};

bool LooksLikeXlsx(const ZipMembers& members);

// The sheets that hold anything. Throws InputError.
std::vector<Sheet> ParseXlsx(const std::string& name, const ZipMembers& members);

}  // namespace subfloor
