#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/formats/dialects/raw_matrix.h"

namespace subfloor {

// Also the limit on what a gzip file unpacks to.
inline constexpr size_t kMaxCodeFileBytes = size_t{32} * kMaxEdges;

struct CodeFile {
  Code code;
  // How the file was understood, for the user to see: dialect, labels, polynomial, oddities.
  std::vector<std::string> notes;
};

// Both throw InputError naming the file, the line and the cause.
CodeFile ParseCodeFile(const std::string& name, std::string_view bytes, const ReadOptions& options);
CodeFile ReadCodeFile(const std::string& path, const ReadOptions& options);

// Warnings about empty rows and columns, and checks of degree 1.
std::vector<std::string> Oddities(const Code& code);

// What some formats cannot hold. The defaults fit them all.
struct CodeTraits {
  bool binary = true;
  bool circulants = true;
  bool rate_matched = false;
  double cells = 0;  // Rows times columns.
};
CodeTraits TraitsOf(const Code& code);

// Throws InputError if the name's ending belongs to a format that is not written, or that cannot
// hold such a code.
void CheckCodeEnding(const std::string& name, const CodeTraits& traits = {});

// The bytes of a file called `name`. An empty `format` goes by its ending, where one that belongs
// to no format stands for alist, and .gz compresses it. Throws InputError if the format would lose
// anything.
std::string FormatCodeFile(const Code& code, const std::string& name,
                           const std::string& format = "");

}  // namespace subfloor
