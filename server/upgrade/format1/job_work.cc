#include "server/upgrade/format1/job_work.h"

#include "common/wire/code_blob.h"
#include "common/wire/messages/content_hash.h"
#include "common/wire/messages/nested.h"
#include "common/wire/messages/stable_bytes.h"

namespace subfloor::format1 {

JobWork::JobWork(const Store& store, v1::Job& job) : store_(store) {
  std::set<std::string> codes;
  for (const v1::CodeSpec* code : FindAll<v1::CodeSpec>(job)) codes.insert(code->hash());
  for (const std::string& hash : store.UsedBy(job.id(), Store::Item::kTask)) {
    std::optional<v1::TaskResult> result = store.GetTaskResult(hash);
    if (!result) continue;
    if (result->has_label() || result->has_design() || result->has_graph() ||
        result->has_anneal() || result->has_remove_sets())
      codes.insert(result->blobs().begin(), result->blobs().end());
    results_.emplace(hash, std::move(*result));
  }
  for (const std::string& key : store.UsedBy(job.id(), Store::Item::kPoint)) points_.insert(key);
  if (points_.empty()) return;
  for (const std::string& hash : codes) codes_.emplace(hash, CodeFromBlob(store.GetBlob(hash)));
}

const v1::TaskResult* JobWork::Find(const v1::TaskSpec& task) const {
  const auto found = results_.find(HashOf(StableBytes(task) + std::to_string(kKernelVersion)));
  return found == results_.end() ? nullptr : &found->second;
}

bool JobWork::HasSimulated(const v1::Experiment& experiment) const {
  return points_.contains(KeyOf(experiment));
}

std::string KeyOf(const v1::Experiment& experiment) { return HashOf(StableBytes(experiment)); }

}  // namespace subfloor::format1
