// libFuzzer's entry for the parser that $SUBFLOOR_PARSER names. Any outcome but a value or an
// InputError is a finding, and so is a code that does not read back as it was written.

#include <cstdint>
#include <cstdlib>
#include <map>

#include "client/spec/job_file.h"
#include "common/arrays/mat_file.h"
#include "common/arrays/npz.h"
#include "common/arrays/xlsx.h"
#include "common/formats/code_file.h"
#include "common/formats/containers.h"
#include "common/formats/device_file.h"
#include "common/formats/dialects/matlab.h"
#include "common/formats/frames/frame_reader.h"
#include "common/formats/table/table_text.h"
#include "common/formats/tables.h"
#include "common/formats/variables.h"
#include "common/input_error.h"
#include "common/recipes/recipes.h"
#include "common/text/gzip.h"
#include "common/text/numbers.h"
#include "common/text/scratch_file.h"
#include "common/text/words.h"
#include "common/wire/code_blob.h"

namespace subfloor {
namespace {

void CheckReadsBack(const Code& code, const std::string& name) {
  const std::string written = FormatCodeFile(code, name);
  try {
    if (ParseCodeFile(name, written, {}).code == code) return;
  } catch (const InputError& error) {
    throw std::logic_error(error.what());
  }
  throw std::logic_error("the code read back differently from " + name);
}

// The first three bytes pick the options. A .mat file is parsed by libmatio, so it is left out.
void Matrix(std::string_view bytes) {
  if (bytes.size() < 3) return;
  const auto byte = [&](int i) { return static_cast<unsigned char>(bytes[i]); };
  const ReadOptions options{
      .format = byte(0) > 0 && byte(0) <= DialectNames().size() ? DialectNames()[byte(0) - 1] : "",
      .labels = static_cast<LabelConvention>(byte(1) % 4),
      .q = byte(1) / 4,
      .circulant = byte(2) % 64,
      .variable = byte(0) >= 240 ? "2" : "",
      .modulo = byte(2) / 64 == 1,
      .scale_from = byte(2) / 64 == 2 ? 96 : 0};
  if (options.format == "mat" || LooksLikeMat(bytes.substr(3))) return;
  const Code code = ParseCodeFile("input", bytes.substr(3), options).code;
  if (code.edges() == 0 || code.edges() + code.n() + code.checks() > 200) return;
  for (const char* name : {"h.alist", "h.mtx", "h.qc"}) CheckReadsBack(code, name);
}

// The members of an archive, each after a form feed and a line with its name. A zip file's
// checksums would stop nearly every mutation before it reached them.
void Members(std::string_view bytes) {
  ZipMembers members;
  for (const std::string_view member : Split(bytes, "\f")) {
    const size_t end = member.find('\n');
    if (end != std::string_view::npos)
      members[std::string(member.substr(0, end))] = member.substr(end + 1);
  }
  if (!LooksLikeXlsx(members)) {
    ParseVariables("input", ParseNpz("input", members), {});
    return;
  }
  for (const Sheet& sheet : ParseXlsx("input", members)) {
    if (sheet.csv.size() < 100'000) ParseTable(TableOfText("input", sheet.csv), {});
  }
}

void Frames(std::string_view bytes) {
  if (LooksLikeMat(bytes) || IsGzip(bytes)) return;
  const bool bits = bytes.size() % 2 == 0;
  FrameReader(ScratchFile(bytes, ScratchFile::Place::kMemory).path(), {{4, 6}, bits, bits}).Notes();
}

// What comes as a flag's value, or over the wire.
void Values(std::string_view bytes) {
  if (bytes.empty()) return;
  const std::string text(bytes.substr(1));
  switch (bytes[0]) {
    case 's':
      ParseSweep(text, "input");
      break;
    case 't':
      ParseDuration(text, "input");
      break;
    case 'c':
      CodeFromBlob(text);
      break;
    default:
      BuildRecipe(text);
  }
}

}  // namespace
}  // namespace subfloor

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace subfloor;
  static const std::map<std::string, void (*)(std::string_view)> kParsers = {
      {"matrix", Matrix},
      {"members", Members},
      {"frames", Frames},
      {"values", Values},
      {"job", [](std::string_view bytes) { ParseJobFile("input", bytes); }},
      {"device", [](std::string_view bytes) { ParseDeviceFile("input", bytes); }}};
  static const auto kParse = kParsers.at(secure_getenv("SUBFLOOR_PARSER"));
  try {
    kParse({reinterpret_cast<const char*>(data), size});
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
