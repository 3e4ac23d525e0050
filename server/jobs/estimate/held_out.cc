#include "server/jobs/estimate/held_out.h"

#include <algorithm>

#include "common/wire/messages/stable_bytes.h"

namespace subfloor {

const v1::SetSource* HeldOut::Searched(const std::string& code) {
  // One more unsatisfied check multiplies the work of a size several times.
  constexpr double kWiderEffort = 4;
  SearchPlan plan = plan_.search;
  if (plan_.trained_on == nullptr) return SearchGraph(steps_, plan_.graph + "search", code, plan);

  steps_.set_heading("widening the search");
  narrow_ = plan_.trained_on;
  if (plan.oscillating && !plan_.trained_on_oscillating) {
    // Labels that were chosen without oscillating sets are still measured with them.
    plan.deadline = (plan_.search_start + plan_.search.deadline) / 2;
    narrow_ = SearchGraph(steps_, plan_.graph + "search/oscillating", code, plan);
    if (narrow_ == nullptr) return nullptr;
  }
  plan.max_a.reset();
  if (!narrow_->levels().empty())
    plan.max_b = std::max(plan.max_b.value_or(0), narrow_->levels(0).range().max_b() + 1);
  plan.effort *= kWiderEffort;
  plan.deadline = plan_.search.deadline;
  plan.narrower = narrow_;
  return SearchGraph(steps_, plan_.graph + "search/wider", code, plan);
}

bool HeldOut::widened() const {
  return narrow_ == nullptr ||
         (searched_ != nullptr && StableBytes(*searched_) != StableBytes(*narrow_));
}

bool HeldOut::Search(const std::string& code) { return (searched_ = Searched(code)) != nullptr; }

bool HeldOut::List(const std::string& key, const v1::Experiment& impulses) {
  const WordLists* lists = ListWords(steps_, key, impulses, *searched_, plan_.listing);
  if (lists != nullptr) lists_[impulses.code()] = lists;
  return lists != nullptr;
}

const WordLists* HeldOut::ListsOf(const std::string& code) const {
  const auto found = lists_.find(code);
  return found == lists_.end() ? nullptr : found->second;
}

double HeldOut::seconds() const {
  double seconds = SecondsOfSearch(
      steps_, plan_.graph + (plan_.trained_on != nullptr ? "search/wider" : "search"));
  for (const auto& [code, lists] : lists_) seconds += lists->seconds;
  return seconds;
}

}  // namespace subfloor
