#pragma once

#include <string>
#include <vector>

#include "common/report/files/curves.h"

namespace subfloor {

// Each is a tabular that needs no package, after `comments`.
std::string LatexOfRates(const std::vector<Curve>& curves, Rate rate,
                         const std::vector<std::string>& comments);
std::string LatexOfProfiles(const std::vector<Curve>& curves,
                            const std::vector<std::string>& comments);

}  // namespace subfloor
