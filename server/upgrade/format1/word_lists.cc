#include "server/upgrade/format1/word_lists.h"

#include <algorithm>
#include <numeric>

#include "common/wire/messages/nested.h"
#include "common/wire/tally.h"

namespace subfloor::format1 {
namespace {

using Parts = std::vector<const v1::ListResult*>;

constexpr size_t kPartsInList = 4;

// Whether every word leaves as many checks of this code unsatisfied as its class says.
bool AreWordsOf(const Code& code, const v1::WordsBlob& words) {
  std::map<int, Symbol> sums;
  for (const v1::WordsBlob::Group& group : words.groups()) {
    for (int i = 0; i < group.variables_size(); ++i) {
      if (group.variables(i) >= code.n()) return false;
      const auto value = static_cast<Symbol>(group.values()[i]);
      if (value >= code.q()) return false;
      for (const int edge : code.variable_edges(group.variables(i)))
        sums[code.check(edge)] = code.AddTerm(sums[code.check(edge)], edge, value);
      if ((i + 1) % group.set_class().a() != 0) continue;
      const auto unsatisfied =
          std::ranges::count_if(sums, [](auto sum) { return sum.second != 0; });
      if (unsatisfied != group.set_class().b()) return false;
      sums.clear();
    }
  }
  return true;
}

// Every way to fill up `chosen` from `parts`. Only a part without words can be in a list twice.
void VisitChoices(std::span<const v1::ListResult* const> parts, Parts& chosen,
                  const std::function<void()>& visit) {
  if (chosen.size() == kPartsInList) return visit();
  for (size_t i = 0; i < parts.size(); ++i) {
    chosen.push_back(parts[i]);
    VisitChoices(parts.subspan(parts[i]->classes().empty() ? i : i + 1), chosen, visit);
    chosen.pop_back();
  }
}

ListGuess GuessOf(const Parts& parts) {
  ListGuess guess;
  for (const v1::ListResult* part : parts) {
    guess.parts.push_back(part->blob());
    for (const v1::ProfileRow& row : part->classes()) guess.classes[ClassOf(row)] += row.count();
  }
  return guess;
}

}  // namespace

WordLists::WordLists(const JobWork& work, v1::Job& job) : work_(work) {
  for (const v1::Coverage* coverage : FindAll<v1::Coverage>(job))
    reported_.emplace(coverage->words(), coverage->searched_size());
}

const Parts& WordLists::PartsOf(const std::string& code_hash) {
  const auto [entry, is_new] = parts_.try_emplace(code_hash);
  if (!is_new) return entry->second;
  std::map<std::string, const v1::ListResult*> by_blob;
  for (const auto& [hash, result] : work_.results()) {
    if (result.has_list()) by_blob.emplace(result.list().blob(), &result.list());
  }
  for (const auto& [blob, part] : by_blob) {
    v1::WordsBlob words;
    if (by_blob.size() <= kPartsInList || (words.ParseFromString(work_.store().GetBlob(blob)) &&
                                           AreWordsOf(work_.codes().at(code_hash), words)))
      entry->second.push_back(part);
  }
  return entry->second;
}

std::vector<ListGuess> WordLists::Guesses(const std::string& code_hash, bool unreported) {
  // Any four of these take some seconds to try. A round on the graph has no more to choose from.
  constexpr size_t kMostUnreported = 12;
  constexpr int kLargestSearch = 26;
  const Parts& parts = PartsOf(code_hash);
  std::vector<ListGuess> guesses;
  std::set<std::string> taken;
  Parts chosen;
  VisitChoices(parts, chosen, [&] {
    uint64_t words = 0;
    for (const v1::ListResult* part : chosen) {
      for (const v1::ProfileRow& row : part->classes()) words += row.count();
    }
    auto [size, end] = reported_.equal_range(words);
    if (size == end) return;
    ListGuess& guess = guesses.emplace_back(GuessOf(chosen));
    for (; size != end; ++size) guess.searched_to.push_back(size->second);
    taken.insert(guess.parts.begin(), guess.parts.end());
  });
  guesses.push_back({.searched_to = {0}});
  if (!unreported || parts.size() > kMostUnreported) return guesses;

  const auto first_unreported = std::ssize(guesses);
  VisitChoices(parts, chosen, [&] {
    std::vector<int>& sizes = guesses.emplace_back(GuessOf(chosen)).searched_to;
    sizes.resize(kLargestSearch + 1);
    std::iota(sizes.begin(), sizes.end(), 0);
  });
  // Two lists seldom share a part.
  std::ranges::stable_sort(
      guesses.begin() + first_unreported, guesses.end(), {}, [&](const ListGuess& guess) {
        return std::ranges::count_if(guess.parts, [&](auto& part) { return taken.contains(part); });
      });
  return guesses;
}

}  // namespace subfloor::format1
