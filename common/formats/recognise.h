#pragma once

#include <string>

#include "common/formats/dialects/raw_matrix.h"
#include "common/formats/table/number_table.h"

namespace subfloor {

// In both, `flat` is the table without blanks and sums. A result is one of DialectNames(), or
// "either alist".

// The dialect that the first lines announce, if any. A file with a header is read as that, even if
// it then turns out damaged. It must never pass for one of the dialects that take almost any table.
std::string RecogniseHeader(const NumberTable& table, const NumberTable& flat,
                            const ReadOptions& options);

// The dialect of a table without one. Throws InputError if none fits, or two do.
std::string RecogniseBare(const NumberTable& table, const NumberTable& flat,
                          const ReadOptions& options);

}  // namespace subfloor
