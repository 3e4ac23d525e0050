#pragma once

#include "common/code/code.h"
#include "common/recipes/parameters.h"

namespace subfloor {

// The codes of the standards, from the files in tables/. All throw InputError.

Code NrCode(const Parameters& given);
// What it chose, if the parameters left it anything to choose.
std::string DescribeNr(const Parameters& given);
Code WifiCode(const Parameters& given);
Code WimaxCode(const Parameters& given);
Code Dvbs2Code(const Parameters& given);
Code EthernetCode(const Parameters& given);
Code TelecommandCode(const Parameters& given);
Code C2Code(const Parameters& given);
Code Ar4jaCode(const Parameters& given);

}  // namespace subfloor
