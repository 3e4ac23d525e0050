#include "server/jobs/estimate/fed_back.h"

#include "common/wire/tally.h"

namespace subfloor {
namespace {

// Every failure is weighed against all of them, multiples included. The oldest make room.
constexpr uint64_t kMostWords = 400'000;
constexpr uint64_t kMostWordsAtOnce = kMostWords / 4;

}  // namespace

void FedBack::Add(const std::vector<Suspect>& suspects) {
  std::vector<WrongWord> small;
  for (const auto& [trap, weight] : suspects) {
    if (trap.word.size() <= kMaxTrapSize) small.push_back(trap.word);
  }
  if (!small.empty()) unlisted_.push_back(std::move(small));
}

std::vector<v1::TaskSpec> FedBack::Tasks(const Code& code, const std::string& hash,
                                         const WordLists& lists) const {
  std::vector<v1::TaskSpec> tasks;
  for (const std::vector<WrongWord>& words : unlisted_) {
    v1::ListTask& task = *tasks.emplace_back().mutable_list();
    task.set_code(hash);
    v1::SetSource& source = *task.mutable_source();
    source.set_symmetry(lists.source.symmetry());
    if (lists.source.has_closing()) *source.mutable_closing() = lists.source.closing();
    for (const WrongWord& word : words) *source.add_traps() = WordMessage(word);
    task.set_parts(1);
    task.set_max_words(kMostWordsAtOnce / (code.q() - 1) / unlisted_.size() + 1);
    task.set_max_copies(kMostWords);
  }
  return tasks;
}

double FedBack::Accept(const Code& code, std::span<const v1::TaskResult* const> results) {
  unlisted_.clear();
  double seconds = 0;
  for (const v1::TaskResult* result : results) {
    listed_.push_back(&result->list());
    seconds += SecondsOfListing(result->list());
  }
  while (listed_.size() > 1 && Words() * (code.q() - 1) > kMostWords) listed_.pop_front();
  return seconds;
}

std::vector<std::string> FedBack::Blobs() const {
  std::vector<std::string> blobs;
  blobs.reserve(listed_.size());
  for (const v1::ListResult* list : listed_) blobs.push_back(list->blob());
  return blobs;
}

ListedClasses FedBack::Classes() const {
  ListedClasses classes;
  for (const v1::ListResult* list : listed_) {
    for (const v1::ProfileRow& row : list->classes()) classes[ClassOf(row)] += row.count();
  }
  return classes;
}

ListedClasses FedBack::Sizes() const {
  ListedClasses sizes;
  for (const auto& [set_class, count] : Classes()) sizes[SizeOf(set_class)] += count;
  return sizes;
}

uint64_t FedBack::Words() const {
  uint64_t words = 0;
  for (const auto& [size, count] : Sizes()) words += count;
  return words;
}

}  // namespace subfloor
