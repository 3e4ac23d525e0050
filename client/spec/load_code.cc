#include "client/spec/load_code.h"

#include <algorithm>
#include <filesystem>
#include <iostream>

#include "client/spec/fields.h"
#include "client/spec/flags.h"
#include "common/formats/code_file.h"
#include "common/input_error.h"
#include "common/recipes/recipes.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

LabelConvention ConventionOf(v1::CodeSpec::Labels labels) {
  switch (labels) {
    case v1::CodeSpec::INTEGER:
      return LabelConvention::kInteger;
    case v1::CodeSpec::EXPONENT:
      return LabelConvention::kExponent;
    case v1::CodeSpec::EXPONENT1:
      return LabelConvention::kExponent1;
    default:
      return LabelConvention::kUnknown;
  }
}

std::vector<int> Columns(const std::string& list, const char* key) {
  return list.empty() ? std::vector<int>() : ParseIntegerList(list, key, 0, kMaxVariables - 1);
}

ReadOptions OptionsOf(const v1::CodeSpec& spec) {
  ReadOptions options{.format = spec.format(),
                      .labels = ConventionOf(spec.labels()),
                      .q = spec.q(),
                      .polynomial = spec.polynomial(),
                      .circulant = spec.circulant(),
                      .variable = spec.variable(),
                      .modulo = spec.modulo(),
                      .scale_from = spec.scale_from(),
                      .n = spec.n(),
                      .k = spec.k(),
                      .transpose = spec.transpose()};
  if (spec.headings() != v1::CodeSpec::HEADINGS_UNSPECIFIED)
    options.headings = static_cast<Headings>(spec.headings() - v1::CodeSpec::NONE);
  if (std::min({options.scale_from, options.n, options.k}) < 0)
    Refuse("scale_from, n and k cannot be negative");
  return options;
}

Code LoadMatrix(const v1::CodeSpec& spec) {
  const ReadOptions options = OptionsOf(spec);
  if (spec.has_recipe()) {
    if (options != ReadOptions{}) {
      Refuse(
          "format, labels, q, circulant and the like describe a file; a recipe takes its field as "
          "',q=4'");
    }
    std::string note;
    Code code = BuildRecipe(spec.recipe(), &note);
    if (!note.empty()) std::cerr << Printable(spec.recipe()) << ": " << note << '\n';
    return code;
  }
  if (!spec.has_file()) Refuse("the job has no code");
  std::error_code ignored;
  if (spec.file().find('=') != std::string::npos &&
      !std::filesystem::exists(spec.file(), ignored)) {
    Refuse("%s is neither a file nor a recipe; the recipes are %s", Quote(spec.file()),
           RecipeNames());
  }
  CodeFile file = ReadCodeFile(spec.file(), options);
  for (const std::string& note : file.notes) {
    std::cerr << Printable(spec.file()) << ": " << note << '\n';
  }
  return std::move(file.code);
}

}  // namespace

Code LoadCode(const v1::CodeSpec& spec) {
  Code code = LoadMatrix(spec);
  code.Puncture(Columns(spec.puncture(), "puncture"));
  if (!spec.shorten().empty()) code = Shortened(code, Columns(spec.shorten(), "shorten"));
  for (const std::string& warning : Oddities(code))
    std::cerr << Printable(spec.has_file() ? spec.file() : spec.recipe()) << ": " << warning
              << '\n';
  return code;
}

Code LoadCode(const Arguments& arguments) {
  v1::JobSpec spec;
  ApplyFlags(CodeFlags(), arguments, spec);
  return LoadCode(spec.code());
}

}  // namespace subfloor
