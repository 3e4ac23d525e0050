#include "server/jobs/set_examples.h"

#include <algorithm>

#include "common/sets/subgraph.h"
#include "common/wire/messages/lists.h"
#include "common/wire/tally.h"

namespace subfloor {
namespace {

v1::SetExample ExampleOf(const Code& code, const WrongWord& word) {
  std::vector<int> variables(word.size());
  std::ranges::transform(word, variables.begin(), &WrongSymbol::variable);
  v1::SetExample example;
  Assign(*example.mutable_variables(), variables);
  for (const std::vector<Subgraph::Touch>& row : Subgraph(code, variables).rows) {
    v1::SetExample::Check& check = *example.add_checks();
    Symbol sum = 0;
    for (const auto& [member, edge] : row) {
      check.add_members(member);
      sum = code.AddTerm(sum, edge, word[member].value);
    }
    check.set_satisfied(sum == 0);
  }
  return example;
}

}  // namespace

void AddExamples(const Code& code, const std::map<SetClass, WrongWord>& words, v1::Point& point) {
  // As many as a report shows.
  constexpr int kRows = 8;
  for (int i = 0; i < std::min(kRows, point.profile_size()); ++i) {
    const auto word = words.find(ClassOf(point.profile(i)));
    if (word == words.end() || word->second.empty() || word->second.size() > kLargestExample)
      continue;
    *point.mutable_profile(i)->mutable_example() = ExampleOf(code, word->second);
  }
}

}  // namespace subfloor
