#pragma once

#include <string>
#include <vector>

#include "common/code/code.h"
#include "subfloor/v1/design.pb.h"
#include "worker/design/graph/set_shapes.h"
#include "worker/search/symmetry.h"
#include "worker/tasks/task_context.h"

namespace subfloor {

// A design is checked on its expanded matrix, by code that knows nothing of how it was made. Each
// check adds a sentence to `result`, and throws std::runtime_error if the counts differ.

// Stores the code, and writes its hash, length and rate.
void StoreDesign(const Code& code, Blobs& blobs, v1::DesignResult& result);

// `what` is "the code", for example.
void CheckCycles(const Code& code, uint64_t cycles6, const std::string& what,
                 v1::DesignResult& result);

// The code must have these counts. With `all_shapes`, they are every absorbing set up to `max_a`
// and `max_b`. A search that would take long is given up, and the sentence says so.
void CheckSets(const Code& code, const Symmetry& symmetry,
               const std::vector<std::pair<SetShape, uint64_t>>& counts, int max_a, int max_b,
               bool all_shapes, const TaskContext& context, v1::DesignResult& result);

// The same for the sets that a design of rows or columns is to avoid.
void CheckAvoided(const v1::DesignSpec& spec, const Code& code, const Symmetry& symmetry,
                  const std::vector<std::pair<SetShape, uint64_t>>& counts,
                  const TaskContext& context, v1::DesignResult& result);

// ",rows=0/1/3/4", with runs as ranges.
std::string RecipeList(const std::string& key, const google::protobuf::RepeatedField<int>& values);

v1::ShapeCount& AddShape(const SetShape& shape, uint64_t count, v1::DesignResult& result);

}  // namespace subfloor
