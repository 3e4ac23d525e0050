#include "common/formats/code_file.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include "common/arrays/numeric_array.h"
#include "common/code/circulants.h"
#include "common/code/encoder.h"
#include "common/code/rank.h"
#include "common/formats/containers.h"
#include "common/formats/dialects/alist.h"
#include "common/formats/dialects/annotations.h"
#include "common/formats/dialects/coordinates.h"
#include "common/formats/dialects/dense.h"
#include "common/formats/dialects/labels.h"
#include "common/formats/dialects/matlab.h"
#include "common/formats/dialects/quasi_cyclic.h"
#include "common/text/files.h"
#include "common/text/gzip.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// Redundant checks may outnumber the bits, but a transposed matrix leaves next to no codewords.
bool IsAbsurd(const Code& code) {
  if (code.checks() < code.n()) return false;
  const int k = code.n() - Rank(code);
  return k == 0 || (code.checks() > code.n() && 10 * k < code.n());
}

CodeFile Resolve(RawMatrix raw, const ReadOptions& options) {
  if (options.circulant != 0 && options.circulant != raw.circulant)
    Refuse("--circulant %d does not apply: the file reads as %s", options.circulant, raw.dialect);
  if ((options.modulo || options.scale_from != 0) && raw.circulant == 0)
    Refuse("--modulo and --scale-from are for shifts, and the file reads as %s", raw.dialect);
  if (raw.generator && options.format.empty() && options.variable.empty()) {
    Refuse(
        "holds a generator matrix, and a code is given by its parity checks; add --format with the "
        "file's layout to read it as checks all the same");
  }
  if (options.transpose) {
    if (!raw.punctured.empty() || !raw.shortened.empty() || !raw.repeated.empty())
      Refuse("--transpose: the file says which columns are sent, so it is the right way round");
    std::swap(raw.n, raw.checks);
    for (Entry& entry : raw.entries) std::swap(entry.check, entry.variable);
    raw.dialect += ", transposed";
  }
  if (raw.entries.empty()) Refuse("read as %s, the matrix is all zeros", raw.dialect);
  Field field = ResolveLabels(raw, options);
  CodeFile file{Code(std::move(field), raw.n, raw.checks, std::move(raw.entries)),
                std::move(raw.notes)};
  if (options.format.empty() && !raw.vouched && IsAbsurd(file.code)) {
    Refuse(
        "read as %s, it has %d rows on %d columns and k = %d, so it looks like something else; add "
        "--transpose if the rows are the bits, or name the layout with --format",
        raw.dialect, raw.checks, raw.n, raw.n - Rank(file.code));
  }
  file.code.Puncture(raw.punctured);
  file.code.Repeat(raw.repeated);
  file.code.StartAt(raw.starts);
  if (!raw.punctured.empty())
    absl::StrAppendFormat(&raw.dialect, ", %d columns punctured", file.code.punctured().size());
  if (!raw.shortened.empty()) {
    file.code = Shortened(file.code, raw.shortened);
    absl::StrAppendFormat(&raw.dialect, ", %d columns shortened away", raw.n - file.code.n());
  }
  file.notes.insert(file.notes.begin(), "read as " + raw.dialect);
  return file;
}

// The name is in lower case, and has no .gz.
std::string FormatByEnding(const std::string& name) {
  constexpr std::array kOfOthers = {
      ".bz2", ".c",  ".h",   ".h5",  ".html", ".m",   ".npz",  ".ods", ".pchk", ".pdf",  ".pkl",
      ".png", ".py", ".svg", ".tex", ".tsv",  ".xls", ".xlsx", ".xml", ".xz",   ".yaml", ".zip"};
  const std::string ending = std::filesystem::path(name).extension();
  if (std::ranges::count(kOfOthers, ending) > 0) {
    Refuse("%s: a matrix is not written as %s; use .alist, .qc, .mtx, .mat, .csv, .npy or .json",
           Printable(name), ending);
  }
  if (ending == ".csv" || ending == ".npy" || ending == ".json") return "dense";
  if (ending == ".qc") return "qc";
  if (ending == ".mtx") return "matrix-market";
  return ending == ".mat" ? "mat" : "alist";
}

std::string WithoutGzipEnding(const std::string& name) {
  const std::string lower = Lowercase(name);
  return lower.substr(0, lower.size() - (lower.ends_with(".gz") ? 3 : 0));
}

std::string FormatAs(const std::string& format, const Code& code, const std::string& name,
                     bool generator) {
  const std::string said = FormatAnnotations({.generator = generator}, '#');
  if (format == "alist" || format == "nb-alist") return FormatAlist(code) + said;
  if (format == "dense") return FormatDense(code, name);
  if (format == "qc") return FormatQc(code) + said;
  if (format == "mat") return FormatMat(code, generator);
  if (format == "matrix-market") {
    std::string text = FormatMatrixMarket(code);
    return text.insert(text.find('\n') + 1, FormatAnnotations({.generator = generator}, '%'));
  }
  Refuse(
      "--to: unknown format %s; %s", Quote(format),
      Suggest(format, {"alist", "nb-alist", "qc", "matrix-market", "mat", "dense", "generator"}));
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

void CheckCodeEnding(const std::string& name, const CodeTraits& traits) {
  const std::string format = FormatByEnding(WithoutGzipEnding(name));
  const auto refuse = [&](const char* cause) {
    Refuse("%s: %s; write .alist, .mtx or .mat", Printable(name), cause);
  };
  if (format == "qc" && !traits.binary) refuse("a qc table has no labels, and this code has");
  if (format == "qc" && !traits.circulants)
    refuse("the matrix is not made of circulants, so it has no qc table");
  if (format != "dense") return;
  if (!traits.binary || traits.rate_matched) {
    refuse(
        "a dense matrix has no place for the field, or for which columns are sent, unless `code "
        "convert --to dense` leaves them out");
  }
  if (traits.cells > kMaxArrayNumbers) refuse("the matrix is too large for a dense file");
}

CodeTraits TraitsOf(const Code& code) {
  return {code.q() == 2, FindCirculant(code) > 1, code.rate_matched(),
          1.0 * code.n() * code.checks()};
}

std::string FormatCodeFile(const Code& code, const std::string& name, const std::string& format) {
  const std::string plain = WithoutGzipEnding(name);
  const std::string chosen = Lowercase(format);
  if (chosen.empty()) CheckCodeEnding(name, TraitsOf(code));
  const bool generator = chosen == "generator";
  const std::string layout = chosen.empty() || generator ? FormatByEnding(plain) : chosen;
  std::string bytes = generator ? FormatAs(layout, GeneratorMatrix(code), plain, true)
                                : FormatAs(layout, code, plain, false);
  return plain.size() < name.size() ? Gzip(bytes) : std::move(bytes);
}

}  // namespace subfloor
