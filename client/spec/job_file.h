#pragma once

#include <string>
#include <string_view>

#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// The YAML or JSON form of a JobSpec. Paths in it are taken relative to `path`. Both throw
// InputError with the file, the line and the cause.
v1::JobSpec ParseJobFile(const std::string& path, std::string_view bytes);
v1::JobSpec ReadJobFile(const std::string& path);

// The same for a decoder file.
v1::DecoderFile ReadDecoderFile(const std::string& path);

// Where the spec says to write the job's code or decoder. Null for a kind of job that makes none.
std::string* OutputOf(v1::JobSpec& spec);

}  // namespace subfloor
