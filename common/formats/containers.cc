#include "common/formats/containers.h"

#include <algorithm>

#include "common/arrays/mat_file.h"
#include "common/arrays/npy.h"
#include "common/arrays/npz.h"
#include "common/arrays/octave_text.h"
#include "common/arrays/xlsx.h"
#include "common/formats/choice.h"
#include "common/formats/dialects/annotations.h"
#include "common/formats/dialects/compressed.h"
#include "common/formats/dialects/coordinates.h"
#include "common/formats/dialects/pchk.h"
#include "common/formats/table/literals.h"
#include "common/formats/table/table_text.h"
#include "common/formats/tables.h"
#include "common/formats/variables.h"
#include "common/text/files.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

std::string Checked(const std::string& format, const std::string& place) {
  std::string lower = Lowercase(Trim(format));
  if (!lower.empty() && std::ranges::count(DialectNames(), lower) == 0)
    Refuse("%s: unknown format %s; %s", place, Quote(format), Suggest(lower, DialectNames()));
  return lower;
}

// The files that are most often given by mistake.
void RefuseOtherKinds(const std::string& name, std::string_view bytes) {
  constexpr const char* kPage = "a web page, and not the file that it shows; download the raw file";
  constexpr const char* kPacked = "compressed, but not by gzip; unpack it";
  constexpr const char* kPicture = "a picture; save the numbers as text";
  constexpr const char* kPickle = "a Python pickle; save the array with numpy.save";
  static const std::vector<std::pair<std::string_view, const char*>> kKinds = {
      {"%PDF-", "a PDF; copy the table into a text file"},
      {"\xD0\xCF\x11\xE0", "an old or encrypted Office file; save it as .xlsx or .csv"},
      {"\x89HDF", "an HDF5 file; save the matrix as .npy, .mat or .mtx"},
      {"version https://git-lfs", "a pointer of Git LFS; fetch the file with git lfs pull"},
      {"<!DOCTYPE html", kPage},
      {"<!doctype html", kPage},
      {"<html", kPage},
      {"BZh9", kPacked},
      {"\xFD"
       "7zXZ",
       kPacked},
      {"7z\xBC\xAF", kPacked},
      {"Rar!", kPacked},
      {"\x89PNG", kPicture},
      {"\xFF\xD8\xFF", kPicture},
      {"\x80\x02", kPickle},
      {"\x80\x03", kPickle},
      {"\x80\x04", kPickle},
      {"\x80\x05", kPickle}};
  for (const auto& [start, kind] : kKinds) {
    if (Trim(bytes.substr(0, 100)).starts_with(start)) Refuse("%s: looks like %s", name, kind);
  }
}

void CheckHasNoTable(const std::string& name, const ReadOptions& options) {
  if (!options.variable.empty() || options.headings || options.n != 0 || options.k != 0)
    Refuse("%s: states its own layout, so --variable, --headings, --n and --k do not apply", name);
}

// Of the named things of a file. The choice is then taken out of the options.
template <class Named>
const Named& Chosen(const std::string& name, const std::vector<Named>& all, ReadOptions& options) {
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const Named& each : all) names.push_back(each.name);
  const size_t chosen = ChooseMatrix(name, names, options);
  options.variable.clear();
  return all[chosen];
}

RawMatrix ParseUnannotated(const std::string& name, std::string_view text, ReadOptions options) {
  if (options.format == "matrix-market" ||
      (options.format.empty() && LooksLikeMatrixMarket(text))) {
    CheckHasNoTable(name, options);
    const NumberTable table = TableOfText(name, text);
    for (const Surroundings::Section& section : table.around().sections) {
      if (!section.fault.empty()) throw InputError(section.fault);
    }
    return ParseMatrixMarket(table.plain() ? table : table.Flat(), text, options);
  }
  if (LooksLikeOctaveText(text)) return ParseVariables(name, ParseOctaveText(name, text), options);
  const auto [literals, lists] = FindLiterals(text);
  if (std::optional<RawMatrix> raw = ParseCompressed(name, lists, text, options)) return *raw;
  if (literals.empty()) return ParseTable(TableOfText(name, text), options);
  const Literal& literal = Chosen(name, literals, options);
  const bool listed =
      options.format.ends_with("-list") || options.format == "dvb" || options.n != 0;
  NumberTable table = TableOfLiteral(name, literal, listed);
  // With several tables, a size could belong to any of them.
  table.around().remarks = literals.size() == 1 ? text : "";
  RawMatrix raw = ParseTable(std::move(table), options);
  if (literal.wrapped)
    raw.notes.emplace_back("it is one long list, and each line was taken as a row");
  raw.dialect =
      "a literal" + (literal.name.empty() ? "" : " " + Quote(literal.name)) + ", a " + raw.dialect;
  return raw;
}

RawMatrix ParseText(const std::string& name, std::string_view bytes, ReadOptions options) {
  RefuseOtherKinds(name, bytes);
  const std::string text = DecodeText(bytes);
  if (text.find('\0') != std::string::npos) {
    Refuse(
        "%s: is binary, but no .mat, .npy, .npz, .xlsx, pchk or gzip file; save it as one of "
        "those, or as text",
        name);
  }
  const Annotations said = ParseAnnotations(name, text);
  if (options.format.empty()) options.format = Checked(said.format, name);
  RawMatrix raw = ParseUnannotated(name, text, options);
  if (raw.q == 0) raw.q = said.q;
  if (said.polynomial != 0) raw.polynomial = said.polynomial;
  raw.punctured.insert(raw.punctured.end(), said.punctured.begin(), said.punctured.end());
  raw.repeated.insert(raw.repeated.end(), said.repeated.begin(), said.repeated.end());
  raw.starts = said.starts;
  raw.generator = said.generator;
  raw.vouched = raw.vouched || !said.format.empty();
  return raw;
}

RawMatrix ParseArchive(const std::string& name, std::string_view bytes, ReadOptions options) {
  const ZipMembers members = Unzip(name, bytes);
  if (!LooksLikeXlsx(members)) return ParseVariables(name, ParseNpz(name, members), options);
  const std::vector<Sheet> sheets = ParseXlsx(name, members);
  // In a lone sheet, the choice is among its tables.
  const bool lone = sheets.size() == 1 && options.variable != sheets[0].name;
  const Sheet& sheet = lone ? sheets[0] : Chosen(name, sheets, options);
  RawMatrix raw = ParseTable(TableOfText(name, sheet.csv), options);
  raw.dialect = "sheet " + Quote(sheet.name) + ", a " + raw.dialect;
  return raw;
}

}  // namespace

const std::vector<std::string>& DialectNames() {
  static const std::vector<std::string> kNames = {"alist",       "alist-transposed",
                                                  "nb-alist",    "nb-rows",
                                                  "row-list",    "column-list",
                                                  "coordinates", "matrix-market",
                                                  "dense",       "qc",
                                                  "5g",          "pchk",
                                                  "mat",         "dvb"};
  return kNames;
}

RawMatrix ParseDialect(const std::string& name, std::string_view bytes, ReadOptions options) {
  options.format = Checked(options.format, "--format");
  if (options.format == "pchk" || (options.format.empty() && LooksLikePchk(bytes))) {
    CheckHasNoTable(name, options);
    return ParsePchk(name, bytes);
  }
  if (options.format == "mat" || LooksLikeMat(bytes)) {
    if (options.format == "mat") options.format.clear();
    return ParseVariables(name, ParseMatFile(name, bytes), options);
  }
  if (LooksLikeNpy(bytes)) return ParseVariables(name, {{"", {ParseNpy(name, bytes)}}}, options);
  return LooksLikeZip(bytes) ? ParseArchive(name, bytes, options) : ParseText(name, bytes, options);
}

}  // namespace subfloor
