#pragma once

#include <string_view>

#include "common/code/code.h"
#include "common/recipes/parameters.h"

namespace subfloor {

struct Recipe {
  std::string name;
  std::vector<std::string> keys;
  Code (*build)(const Parameters&);  // The binary code.
  std::string example;
  std::string help;
  std::string (*describe)(const Parameters&) = nullptr;  // What `build` chose.
};

const std::vector<Recipe>& Recipes();
// As a list in prose.
std::string RecipeNames();

// Whether `text` starts with the name of a recipe, as "array:p=47,gamma=4" does.
bool IsRecipe(std::string_view text);

// Builds the code that a recipe describes (docs/codes.md), and sets any `note` to what was chosen
// on the way. Throws InputError.
Code BuildRecipe(std::string_view recipe, std::string* note = nullptr);

}  // namespace subfloor
