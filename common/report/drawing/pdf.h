#pragma once

#include <string>

namespace subfloor {

// A PDF of one page, as large as the drawing, with its fonts embedded.
std::string PdfOfSvg(const std::string& svg);

}  // namespace subfloor
