#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/code/circulants.h"
#include "common/code/code.h"
#include "worker/design/array_codes/ccm.h"
#include "worker/design/array_codes/set_shapes.h"
#include "worker/design/array_codes/shape_primes.h"
#include "worker/design/coupling/block_cycles.h"

namespace subfloor {

// What a designer takes and gives. design.proto describes the fields of the same names.

enum class DesignMethod { kLocal, kExact, kGreedy, kApproximate, kGuided };
enum class CutObjective { kCycles6, kSets42 };

// What to design, checked and with its defaults filled in. Each kind reads only its own fields.
struct DesignSettings {
  int p = 0;
  int gamma = 0;
  int kappa = 0;  // The column groups of a coupled code.
  int z = 0;      // The size of the circulants, before any lift.
  std::vector<int> rows;
  std::vector<int> columns;
  int coupling = 0;
  int memory = 0;
  DesignMethod method = DesignMethod::kLocal;

  int max_a = 0;
  int max_b = 0;
  std::string shape;
  int layers = 0;
  std::optional<double> rate;
  std::optional<int> length;

  std::vector<int> cut;
  CutObjective objective = CutObjective::kCycles6;
  std::optional<int> q;

  Entries spreading;
  std::vector<std::vector<int>> sub_codes;
  bool global_code_first = true;
  std::vector<int> order;  // Of the sub-codes, counted from 1.
  std::optional<int> lift;

  std::vector<std::vector<int>> base;
  int girth = 0;             // 0 for as large as it gets.
  std::vector<int> degrees;  // Of each variable.
};

// The choices that fix a code, as far as they have been made. Tables have kappa entries a row.
struct GraphDesign {
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<int> cutting_vector;
  Entries spreading;
  Entries powers;
  int circulant = 0;
  std::optional<uint64_t> cycles6;
  std::optional<double> cycles6_per_variable;
  std::vector<CirculantArray::Block> blocks;  // Of a lift.
  std::optional<int> girth;
  std::optional<uint64_t> restart;  // That grew the edges.
};

// A search for some of those choices.
struct DesignStage {
  std::string name;
  uint64_t restarts = 0;     // The usual number.
  bool open_ended = false;   // More restarts could find more.
  uint64_t proof_parts = 0;  // They try every design between them. 0 if that is out of reach.
  bool cumulative = false;   // A restart goes on from the best of the earlier ones.
  bool sized = false;        // A restart does less under a short time limit.
};

struct DesignPlan {
  GraphDesign start;
  std::vector<DesignStage> stages;
};

// The best of one restart, or of one part of a proof.
struct DesignOutcome {
  std::optional<GraphDesign> design;
  std::vector<int64_t> cost;  // The first number that differs decides, and lower is better.
  std::string summary;
  bool optimal = false;
  bool enough = false;   // It meets the target, so the search can end.
  bool gave_up = false;  // The part was too large to finish.
};

// One way in which a shape can lie in the row groups.
struct ShapeLabelling {
  std::vector<int> rows;
  std::vector<Ccm::Vector> ccm;
  std::vector<Ccm::Vector> null_space;
  int rank = 0;
  bool exists = false;
};

// The sets of one shape in a designed code.
struct ShapeCount {
  SetShape shape;
  uint64_t count = 0;
  std::optional<double> expected;
  std::optional<ShapePrimes> primes;
  std::optional<bool> avoidable;
  std::vector<ShapeLabelling> labellings;
};

// The 6-cycles in some row groups of a coupled code.
struct RowGroupCycles {
  std::vector<int> row_groups;
  uint64_t cycles6 = 0;
  double cycles6_per_variable = 0;
};

struct SubCode {
  RowGroupCycles cycles;
  Code code;
};

// A finished design, expanded and checked.
struct BuiltDesign {
  GraphDesign design;
  std::optional<Code> code;  // Left out if it is past the size limits.
  uint64_t n = 0;
  double design_rate = 0;
  std::string recipe;
  std::vector<ShapeCount> sets;
  std::vector<SubCode> sub_codes;
  std::vector<RowGroupCycles> triples;
  std::vector<std::string> checks;
};

}  // namespace subfloor
