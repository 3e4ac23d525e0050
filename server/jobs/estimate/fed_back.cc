#include "server/jobs/estimate/fed_back.h"

#include "common/wire/tally.h"

namespace subfloor {
namespace {

// Every failure is weighed against all of them, multiples included. The oldest make room.
constexpr uint64_t kMostWords = 400'000;
constexpr uint64_t kMostWordsAtOnce = kMostWords / 4;

}  // namespace

void FedBack::Add(const std::vector<WrongWord>& suspects) {
  std::vector<WrongWord> small;
  for (const WrongWord& word : suspects) {
    if (word.size() <= kMaxTrapSize) small.push_back(word);
  }
  if (!small.empty()) unlisted_.push_back(std::move(small));
}

std::optional<double> FedBack::List(JobSteps& steps, const std::string& code,
                                    const WordLists& lists) {
  const int multiples = steps.context().GetCode(code)->q() - 1;
  std::vector<v1::TaskSpec> tasks;
  for (const std::vector<WrongWord>& words : unlisted_) {
    v1::ListTask& task = *tasks.emplace_back().mutable_list();
    task.set_code(code);
    v1::SetSource& source = *task.mutable_source();
    source.set_symmetry(lists.source.symmetry());
    if (lists.source.has_closing()) *source.mutable_closing() = lists.source.closing();
    for (const WrongWord& word : words) *source.add_traps() = WordMessage(word);
    task.set_parts(1);
    task.set_max_words(kMostWordsAtOnce / multiples / unlisted_.size() + 1);
    task.set_max_copies(kMostWords);
  }
  const std::vector<const v1::TaskResult*> results =
      steps.RunAll(tasks, "listing the sets that failed");
  if (results.size() < tasks.size()) return std::nullopt;
  unlisted_.clear();
  double seconds = 0;
  for (const v1::TaskResult* result : results) {
    listed_.push_back(&result->list());
    seconds += SecondsOfListing(result->list());
  }
  while (listed_.size() > 1 && Words() * multiples > kMostWords) listed_.pop_front();
  return seconds;
}

std::vector<std::string> FedBack::Blobs() const {
  std::vector<std::string> blobs;
  blobs.reserve(listed_.size());
  for (const v1::ListResult* list : listed_) blobs.push_back(list->blob());
  return blobs;
}

ListedClasses FedBack::Sizes() const {
  ListedClasses sizes;
  for (const v1::ListResult* list : listed_) {
    for (const v1::ProfileRow& row : list->classes()) sizes[SizeOf(ClassOf(row))] += row.count();
  }
  return sizes;
}

uint64_t FedBack::Words() const {
  uint64_t words = 0;
  for (const auto& [size, count] : Sizes()) words += count;
  return words;
}

}  // namespace subfloor
