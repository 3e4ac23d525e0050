#pragma once

#include <functional>
#include <span>
#include <vector>

#include "server/scheduler/point_run.h"
#include "subfloor/v1/coordinator.pb.h"

namespace subfloor {

// Up to `count` failures from the number `first` on. `group_at` gives a group of the index by its
// place. Only a single failure comes with its input.
v1::FailureList PageOfFailures(const v1::FailureIndex& index,
                               const std::function<v1::FailureGroup(int)>& group_at, uint32_t first,
                               uint32_t count);

// Numbers the failures that one run of a driver lists, and keeps the stored index up to date with
// them. What it is given must live until the next Clear.
class FailureNumbering {
 public:
  void Clear();
  // Each returns the number of the first failure. A point that was added before keeps its numbers.
  uint32_t Add(const PointRun& point);
  uint32_t Add(const v1::Experiment& experiment, std::span<const v1::FailedFrame> failures);

  v1::FailureList Page(uint32_t first, uint32_t count) const;
  // Stores the record with this index. Only the groups that have changed are written.
  void Save(Store& store, v1::JobRecord& record);

 private:
  // The failures of a simulated point, or else those that a driver listed.
  struct Source {
    v1::Experiment experiment;
    const PointRun* point = nullptr;
    std::span<const v1::FailedFrame> listed;
  };

  uint32_t Append(Source source, size_t count);
  v1::FailureGroup GroupAt(int place) const;
  std::string Fingerprint(int place) const;

  v1::FailureIndex index_;
  std::vector<Source> sources_;     // One for each group of the index.
  std::vector<std::string> saved_;  // The fingerprints of the groups that the store has.
};

}  // namespace subfloor
