#include "common/formats/code_file.h"

#include "common/code/encoder.h"
#include "common/formats/alist.h"
#include "common/formats/coordinates.h"
#include "common/formats/dialects.h"
#include "common/formats/gzip.h"
#include "common/formats/labels.h"
#include "common/formats/matlab.h"
#include "common/formats/quasi_cyclic.h"
#include "common/text/files.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

CodeFile Resolve(RawMatrix raw, const ReadOptions& options) {
  if (options.circulant != 0 && options.circulant != raw.circulant)
    Refuse("--circulant %d does not apply: the file reads as %s", options.circulant, raw.dialect);
  if (raw.entries.empty()) Refuse("read as %s, the matrix is all zeros", raw.dialect);
  Field field = ResolveLabels(raw, options);
  CodeFile file{Code(std::move(field), raw.n, raw.checks, std::move(raw.entries)),
                std::move(raw.notes)};
  file.code.Puncture(raw.punctured);
  file.code.Repeat(raw.repeated);
  if (!raw.punctured.empty())
    absl::StrAppendFormat(&raw.dialect, ", %d columns punctured", file.code.punctured().size());
  if (!raw.shortened.empty()) {
    file.code = Shortened(file.code, raw.shortened);
    absl::StrAppendFormat(&raw.dialect, ", %d columns shortened away", raw.n - file.code.n());
  }
  file.notes.insert(file.notes.begin(), "read as " + raw.dialect);
  return file;
}

std::string FormatByEnding(std::string_view name) {
  if (name.ends_with(".qc")) return "qc";
  if (name.ends_with(".mtx")) return "matrix-market";
  return name.ends_with(".mat") ? "mat" : "alist";
}

}  // namespace

CodeFile ParseCodeFile(const std::string& name, std::string_view bytes,
                       const ReadOptions& options) {
  RawMatrix raw = IsGzip(bytes)
                      ? ParseDialect(name, Gunzip(name, bytes, kMaxCodeFileBytes), options)
                      : ParseDialect(name, bytes, options);
  try {
    return Resolve(std::move(raw), options);
  } catch (const InputError& error) {
    Refuse("%s: %s", name, error.what());
  }
}

CodeFile ReadCodeFile(const std::string& path, const ReadOptions& options) {
  return ParseCodeFile(path, ReadFile(path, kMaxCodeFileBytes), options);
}

std::vector<std::string> Oddities(const Code& code) {
  int empty_columns = 0;
  int empty_rows = 0;
  int single = 0;
  for (int v = 0; v < code.n(); ++v) empty_columns += code.variable_degree(v) == 0 ? 1 : 0;
  for (int c = 0; c < code.checks(); ++c) {
    empty_rows += code.check_degree(c) == 0 ? 1 : 0;
    single += code.check_degree(c) == 1 ? 1 : 0;
  }
  std::vector<std::string> warnings;
  if (empty_columns > 0)
    warnings.push_back(
        absl::StrFormat("warning: empty columns, which no check protects: %d", empty_columns));
  if (empty_rows > 0)
    warnings.push_back(absl::StrFormat("warning: empty rows, which check nothing: %d", empty_rows));
  if (single > 0)
    warnings.push_back(
        absl::StrFormat("warning: checks of degree 1, which fix their variable at 0: %d", single));
  if (code.checks() > code.n())
    warnings.emplace_back("warning: there are more rows than columns; is the matrix transposed?");
  return warnings;
}

std::string FormatCodeFile(const Code& code, const std::string& name, const std::string& format) {
  const std::string lower = Lowercase(name);
  if (lower.ends_with(".gz"))
    return Gzip(FormatCodeFile(code, name.substr(0, name.size() - 3), format));
  const std::string chosen = format.empty() ? FormatByEnding(lower) : Lowercase(format);
  if (chosen == "alist" || chosen == "nb-alist") return FormatAlist(code);
  if (chosen == "generator") return FormatCodeFile(GeneratorMatrix(code), name, "");
  if (chosen == "qc") return FormatQc(code);
  if (chosen == "matrix-market") return FormatMatrixMarket(code);
  if (chosen == "mat") return FormatMat(code);
  Refuse("--to: unknown format %s; %s", Quote(format),
         Suggest(format, {"alist", "nb-alist", "qc", "matrix-market", "mat", "generator"}));
}

}  // namespace subfloor
