#include "common/code/recipes.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "common/code/circulants.h"
#include "common/input_error.h"
#include "common/text/numbers.h"
#include "common/text/words.h"

namespace subfloor {
namespace {

// Far above the column weight of any LDPC code in use.
constexpr int kMaxGamma = 64;

// The key=value pairs of a recipe.
class Parameters {
 public:
  Parameters(std::string_view text, std::vector<std::string> keys) {
    keys.insert(keys.end(), {"q", "seed"});
    if (Trim(text).empty()) return;
    for (const std::string_view pair : Split(text, ",")) {
      const size_t equals = pair.find('=');
      if (equals == std::string_view::npos) {
        Refuse("%s is not key=value; lists use slashes, as in rows=0/1/3", Quote(pair));
      }
      const std::string key = Lowercase(Trim(pair.substr(0, equals)));
      if (std::ranges::count(keys, key) == 0) {
        Refuse("unknown key %s; %s", Quote(key), Suggest(key, keys));
      }
      if (!values_.emplace(key, pair.substr(equals + 1)).second) Refuse("%s is given twice", key);
    }
  }

  bool Has(const std::string& key) const { return values_.contains(key); }

  int Integer(const std::string& key, int low, int high) const {
    return static_cast<int>(ParseInteger(Text(key), key, low, high));
  }

  std::vector<int> List(const std::string& key, int low, int high) const {
    return ParseIntegerList(Text(key), key, low, high);
  }

  // Distinct multipliers below p, which are 0 to count - 1 when the key is left out.
  std::vector<int> Multipliers(const std::string& key, int p, int count) const {
    std::vector<int> values(count);
    std::iota(values.begin(), values.end(), 0);
    if (Has(key)) values = List(key, 0, p - 1);
    std::set<int> seen;
    for (const int value : values) {
      if (!seen.insert(value).second) Refuse("%s lists %d twice", key, value);
    }
    return values;
  }

  int Prime() const {
    const int p = Integer("p", 2, kMaxVariables);
    CheckPrime(p);
    return p;
  }

  uint64_t Seed() const {
    return Has("seed") ? ParseInteger(Text("seed"), "seed", 0, INT64_MAX) : 1;
  }

 private:
  const std::string& Text(const std::string& key) const {
    if (!Has(key)) Refuse("%s is missing", key);
    return values_.at(key);
  }

  std::map<std::string, std::string> values_;
};

CirculantArray Array(const Parameters& given) {
  const int p = given.Prime();
  const int gamma = given.Integer("gamma", 1, std::min(p, kMaxGamma));
  return SeparableArray(p, given.Multipliers("rows", p, gamma), given.Multipliers("columns", p, p));
}

CirculantArray Separable(const Parameters& given) {
  const int p = given.Prime();
  if (!given.Has("rows")) Refuse("rows is missing");
  return SeparableArray(p, given.Multipliers("rows", p, 0), given.Multipliers("columns", p, p));
}

CirculantArray Coupled(const Parameters& given) {
  const int p = given.Prime();
  const std::vector<int> columns = given.Multipliers("columns", p, p);
  const std::vector<int> cut = given.List("cut", 0, static_cast<int>(columns.size()));
  if (std::ssize(cut) > p) Refuse("cut has %d entries, but p = %d", cut.size(), p);
  const std::vector<int> rows = given.Multipliers("rows", p, static_cast<int>(cut.size()));
  if (rows.size() != cut.size()) {
    Refuse("cut has %d entries and rows has %d; each row needs one", cut.size(), rows.size());
  }
  const CirculantArray array = SeparableArray(p, rows, columns);
  return Couple(array, CutComponents(array, cut), given.Integer("coupling", 1, kMaxVariables));
}

CirculantArray QuasiCyclic(const Parameters& given) {
  const int gamma = given.Integer("gamma", 1, kMaxGamma);
  const int kappa = given.Integer("kappa", 1, 4096);
  return RandomArray(gamma, kappa, given.Integer("z", 1, 1 << 18), given.Seed());
}

CirculantArray Tanner155(const Parameters& /*given*/) {
  return SeparableArray(31, {1, 5, 25}, {1, 2, 4, 8, 16});
}

struct Recipe {
  std::vector<std::string> keys;
  CirculantArray (*build)(const Parameters&);
};

const Recipe* FindRecipe(std::string_view text) {
  static const std::map<std::string, Recipe> kRecipes = {
      {"array", {{"p", "gamma"}, Array}},
      {"scb", {{"p", "rows", "columns"}, Separable}},
      {"sc", {{"p", "cut", "coupling", "rows", "columns"}, Coupled}},
      {"qc", {{"gamma", "kappa", "z"}, QuasiCyclic}},
      {"tanner155", {{}, Tanner155}},
  };
  const auto found = kRecipes.find(Lowercase(Trim(text.substr(0, text.find_first_of(":,")))));
  return found == kRecipes.end() ? nullptr : &found->second;
}

}  // namespace

bool IsRecipe(std::string_view text) { return FindRecipe(text) != nullptr; }

Code BuildRecipe(std::string_view recipe) {
  try {
    const Recipe* kind = FindRecipe(recipe);
    if (kind == nullptr) Refuse("the recipes are array, scb, sc, qc and tanner155");
    const size_t name_end = recipe.find_first_of(":,");
    const Parameters given(name_end == std::string_view::npos ? "" : recipe.substr(name_end + 1),
                           kind->keys);
    const Field field(given.Has("q") ? given.Integer("q", 2, 256) : 2);
    if (field.q() == 2 && given.Has("seed") && kind->build != QuasiCyclic) {
      Refuse("seed picks the labels, so it needs q above 2");
    }
    return WithRandomLabels(Expand(kind->build(given)), field, given.Seed());
  } catch (const InputError& error) {
    Refuse("recipe %s: %s", Quote(recipe), error.what());
  }
}

}  // namespace subfloor
