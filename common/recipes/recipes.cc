#include "common/recipes/recipes.h"

#include <algorithm>

#include "common/code/circulants.h"
#include "common/input_error.h"
#include "common/recipes/standards.h"
#include "common/text/prose_list.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// Far above the column weight of any LDPC code in use.
constexpr int kMaxGamma = 64;

Code Array(const Parameters& given) {
  const int p = given.Prime();
  const int gamma = given.Integer("gamma", 1, std::min(p, kMaxGamma));
  return Expand(
      SeparableArray(p, given.Multipliers("rows", p, gamma), given.Multipliers("columns", p, p)));
}

Code Separable(const Parameters& given) {
  const int p = given.Prime();
  if (!given.Has("rows")) Refuse("rows is missing");
  return Expand(
      SeparableArray(p, given.Multipliers("rows", p, 0), given.Multipliers("columns", p, p)));
}

Code Coupled(const Parameters& given) {
  const int p = given.Prime();
  const std::vector<int> columns = given.Multipliers("columns", p, p);
  const std::vector<int> cut = given.List("cut", 0, static_cast<int>(columns.size()));
  if (std::ssize(cut) > p) Refuse("cut has %d entries, but p = %d", cut.size(), p);
  const std::vector<int> rows = given.Multipliers("rows", p, static_cast<int>(cut.size()));
  if (rows.size() != cut.size()) {
    Refuse("cut has %d entries and rows has %d; each row needs one", cut.size(), rows.size());
  }
  const CirculantArray array = SeparableArray(p, rows, columns);
  return Expand(
      Couple(array, CutComponents(array, cut), given.Integer("coupling", 1, kMaxVariables)));
}

Code QuasiCyclic(const Parameters& given) {
  const int gamma = given.Integer("gamma", 1, kMaxGamma);
  const int kappa = given.Integer("kappa", 1, 4096);
  return Expand(RandomArray(gamma, kappa, given.Integer("z", 1, 1 << 18), given.Seed()));
}

Code Tanner155(const Parameters& /*given*/) {
  return Expand(SeparableArray(31, {1, 5, 25}, {1, 2, 4, 8, 16}));
}

const Recipe* FindRecipe(std::string_view text) {
  const std::string name = Lowercase(Trim(text.substr(0, text.find_first_of(":,"))));
  const auto found = std::ranges::find(Recipes(), name, &Recipe::name);
  return found == Recipes().end() ? nullptr : &*found;
}

}  // namespace

const std::vector<Recipe>& Recipes() {
  static const std::vector<Recipe> kRecipes = {
      {"nr",
       {"k", "n", "bg", "z", "rv"},
       NrCode,
       "nr:k=1024,n=2048",
       "5G NR, rate matched for k up to 8448; nr:bg=2,z=52 is a whole base graph",
       DescribeNr},
      {"wifi",
       {"n", "rate"},
       WifiCode,
       "wifi:n=648,rate=5/6",
       "IEEE 802.11n: n 648, 1296 or 1944; rate 1/2, 2/3, 3/4 or 5/6"},
      {"wimax",
       {"n", "rate"},
       WimaxCode,
       "wimax:n=576,rate=1/2",
       "IEEE 802.16e: n 576 to 2304 in steps of 96; rate 1/2, 2/3A, 2/3B, 3/4A, 3/4B or 5/6"},
      {"dvbs2",
       {"n", "rate"},
       Dvbs2Code,
       "dvbs2:n=64800,rate=9/10",
       "DVB-S2: n 64800 or 16200; rate 1/4, 1/3, 2/5, 1/2, 3/5, 2/3, 3/4, 4/5, 5/6, 8/9 or 9/10"},
      {"ethernet", {}, EthernetCode, "ethernet", "IEEE 802.3an (2048, 1723)"},
      {"ccsds-tc",
       {"n"},
       TelecommandCode,
       "ccsds-tc:n=128",
       "CCSDS telecommand: n 128, 256 or 512"},
      {"ccsds-c2", {}, C2Code, "ccsds-c2", "CCSDS C2 (8176, 7156)"},
      {"ar4ja",
       {"k", "rate"},
       Ar4jaCode,
       "ar4ja:k=4096,rate=1/2",
       "CCSDS AR4JA: k 1024, 4096 or 16384; rate 1/2, 2/3 or 4/5"},
      {"array", {"p", "gamma"}, Array, "array:p=47,gamma=4", "An array code"},
      {"scb",
       {"p", "rows", "columns"},
       Separable,
       "scb:p=47,rows=0/1/3/4",
       "A separable code of chosen rows and columns"},
      {"sc",
       {"p", "cut", "coupling", "rows", "columns"},
       Coupled,
       "sc:p=23,cut=5/11/18,coupling=8",
       "A coupled chain of separable codes"},
      {"qc",
       {"gamma", "kappa", "z"},
       QuasiCyclic,
       "qc:gamma=3,kappa=16,z=23",
       "Random circulants without 4-cycles"},
      {"tanner155", {}, Tanner155, "tanner155", "Tanner's (155, 64) code"},
  };
  return kRecipes;
}

std::string RecipeNames() {
  std::vector<std::string_view> names;
  for (const Recipe& recipe : Recipes()) names.push_back(recipe.name);
  return ProseList(names, "and");
}

bool IsRecipe(std::string_view text) { return FindRecipe(text) != nullptr; }

Code BuildRecipe(std::string_view recipe, std::string* note) {
  try {
    const Recipe* kind = FindRecipe(recipe);
    if (kind == nullptr) Refuse("the recipes are %s", RecipeNames());
    const size_t name_end = recipe.find_first_of(":,");
    const Parameters given(name_end == std::string_view::npos ? "" : recipe.substr(name_end + 1),
                           kind->keys);
    const Field field(given.Has("q") ? given.Integer("q", 2, 256) : 2);
    if (field.q() == 2 && given.Has("seed") && kind->build != QuasiCyclic) {
      Refuse("seed picks the labels, so it needs q above 2");
    }
    if (note != nullptr && kind->describe != nullptr) *note = kind->describe(given);
    return WithRandomLabels(kind->build(given), field, given.Seed());
  } catch (const InputError& error) {
    Refuse("recipe %s: %s", Quote(recipe), error.what());
  }
}

}  // namespace subfloor
