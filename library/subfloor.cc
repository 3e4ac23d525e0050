#include "subfloor/subfloor.h"

#include <algorithm>
#include <map>

#include "common/code/cycles.h"
#include "common/code/rank.h"
#include "common/formats/code_file.h"
#include "common/input_error.h"
#include "common/recipes/recipes.h"
#include "common/stats/intervals.h"
#include "common/text/files.h"
#include "common/text/words.h"
#include "worker/search/census.h"
#include "worker/simulate/simulator.h"

namespace subfloor {
namespace {

constexpr uint64_t kFramesInBlock = 1 << 16;

LabelConvention ConventionOf(const std::string& name) {
  static const std::map<std::string, LabelConvention> kNames = {
      {"", LabelConvention::kUnknown},
      {"integer", LabelConvention::kInteger},
      {"exponent", LabelConvention::kExponent},
      {"exponent1", LabelConvention::kExponent1}};
  const auto found = kNames.find(Lowercase(name));
  if (found == kNames.end())
    Refuse("labels: %s is not integer, exponent or exponent1", Quote(name));
  return found->second;
}

Algorithm AlgorithmOf(DecoderOptions::Rule rule) {
  switch (rule) {
    case DecoderOptions::Rule::kSumProduct:
      return Algorithm::kSumProduct;
    case DecoderOptions::Rule::kMinSum:
      return Algorithm::kMinSum;
    case DecoderOptions::Rule::kSoftXor:
      return Algorithm::kSoftXor;
  }
  Refuse("decoder: %d is not a rule", static_cast<int>(rule));
}

DecoderSettings SettingsOf(const DecoderOptions& options) {
  DecoderSettings settings{.algorithm = AlgorithmOf(options.rule),
                           .schedule = options.layered ? Schedule::kLayered : Schedule::kFlooding,
                           .iterations = options.iterations,
                           .offset = options.offset,
                           .scale = options.scale};
  if (options.integer_bits != 0 || options.fraction_bits != 0)
    settings.fixed = FixedFormat{options.integer_bits, options.fraction_bits};
  return settings;
}

using BySize = std::map<std::pair<int, int>, uint64_t>;

std::vector<SetCount> Listed(const BySize& counts) {
  std::vector<SetCount> list;
  for (const auto& [size, count] : counts) list.push_back({size.first, size.second, count});
  return list;
}

}  // namespace

struct LdpcCode::Parts {
  Code code;
};

LdpcCode::LdpcCode(Parts parts) : parts_(std::make_shared<const Parts>(std::move(parts))) {}

LdpcCode LdpcCode::FromRecipe(const std::string& recipe) {
  return LdpcCode(Parts{BuildRecipe(recipe)});
}

LdpcCode LdpcCode::FromFile(const std::string& path, const FileOptions& options,
                            std::vector<std::string>* notes) {
  CodeFile file = ReadCodeFile(path, {options.format, ConventionOf(options.labels), options.q,
                                      options.polynomial, options.circulant});
  if (notes != nullptr) {
    for (const std::vector<std::string>& more : {file.notes, Oddities(file.code)})
      notes->insert(notes->end(), more.begin(), more.end());
  }
  return LdpcCode(Parts{std::move(file.code)});
}

LdpcCode LdpcCode::FromEntries(int q, int rows, int columns,
                               const std::vector<MatrixEntry>& entries) {
  std::vector<Entry> own;
  for (const auto& [row, column, label] : entries) {
    if (label < 1 || label >= q)
      Refuse("entry (%d, %d) has label %d, which is not in 1 to %d", row, column, label, q - 1);
    own.push_back({row, column, static_cast<Symbol>(label)});
  }
  return LdpcCode(Parts{Code(Field(q), columns, rows, std::move(own))});
}

int LdpcCode::q() const { return parts_->code.q(); }
int LdpcCode::rows() const { return parts_->code.checks(); }
int LdpcCode::columns() const { return parts_->code.n(); }
int LdpcCode::Rank() const { return subfloor::Rank(parts_->code); }
int LdpcCode::Girth() const {
  return subfloor::Girth(parts_->code, CountShortCycles(parts_->code));
}
void LdpcCode::Write(const std::string& path) const {
  WriteFile(path, FormatCodeFile(parts_->code, path));
}

std::vector<MatrixEntry> LdpcCode::Entries() const {
  std::vector<MatrixEntry> entries;
  for (const auto& [check, variable, label] : parts_->code.Entries())
    entries.push_back({check, variable, label});
  return entries;
}

std::vector<SetCount> CountAbsorbingSets(const LdpcCode& code, int max_a, int max_b) {
  if (max_a < 1 || max_a > kMaxSearchSize || max_b < 0)
    Refuse("max_a must be 1 to %d, and max_b at least 0", kMaxSearchSize);
  const Code& graph = code.parts().code;
  Symmetry symmetry = FindSymmetry(graph, SymmetryDepth::kAll);
  AddHiddenCirculants(graph, symmetry);
  const Orbits orbits(graph, symmetry);
  BySize counts;
  for (int a = 1; a <= max_a; ++a) {
    const SearchRange range{SetFamily::kAbsorbing, a, std::min(max_b, graph.checks())};
    Census census(graph, orbits, range);
    EnumerateSets(graph, orbits, range, {}, [&](std::span<const int> set) {
      census.Add(set);
      return true;
    });
    for (const auto& [key, row] : census.Sets()) counts[{key.first.a, key.first.b}] += row.count;
  }
  return Listed(counts);
}

FrameErrors SimulateAwgn(const LdpcCode& code, double ebn0_db, uint64_t frames,
                         const DecoderOptions& decoder, uint64_t seed) {
  if (!(std::abs(ebn0_db) <= 100)) Refuse("ebn0: %g is outside the range -100 to 100", ebn0_db);
  const Code& graph = code.parts().code;
  const Experiment experiment{AwgnFor(graph, graph.n() - code.Rank(), ebn0_db), SettingsOf(decoder),
                              NoiseAt(seed, ebn0_db, 0)};
  CheckDecoder(experiment.decoder, graph);
  FrameErrors result;
  BySize counts;
  while (result.frames < frames) {
    const std::vector<uint64_t> bounds = {
        result.frames, result.frames + std::min(kFramesInBlock, frames - result.frames)};
    const Tally tally = Simulate(graph, experiment, bounds)->front();
    result.frames += tally.frames;
    result.errors += tally.frame_errors;
    for (const auto& [set_class, count] : tally.profile)
      counts[{set_class.a, set_class.b}] += count;
  }
  const Interval interval = RateInterval(result.errors, result.frames);
  result.low = interval.low;
  result.high = interval.high;
  result.profile = Listed(counts);
  return result;
}

}  // namespace subfloor
