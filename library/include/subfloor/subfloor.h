#pragma once

// Subfloor as a library. It gives the figures of the `subfloor` command. Everything but RunJob runs
// on the calling thread, with no store. Bad input throws std::runtime_error with the place and the
// cause. Objects never change, so threads may share them.

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace subfloor {

// Each member is the flag of the same name. Empty and zero values leave the matter to the file.
struct FileOptions {
  std::string format;
  std::string labels;
  int q = 0;
  int polynomial = 0;
  int circulant = 0;
};

// A non-zero entry, counted from 0. Bit i of the label is the coefficient of x^i.
struct MatrixEntry {
  int row = 0;
  int column = 0;
  int label = 1;
};

// A parity-check matrix over GF(q).
class LdpcCode {
 public:
  // Such as "array:p=47,gamma=4".
  static LdpcCode FromRecipe(const std::string& recipe);
  // Adds how the file was understood, and any warnings, to `notes` if that is given.
  static LdpcCode FromFile(const std::string& path, const FileOptions& options = {},
                           std::vector<std::string>* notes = nullptr);
  static LdpcCode FromEntries(int q, int rows, int columns,
                              const std::vector<MatrixEntry>& entries);

  int q() const;
  int rows() const;
  int columns() const;
  std::vector<MatrixEntry> Entries() const;
  int Rank() const;
  // 0 if the graph has no cycle.
  int Girth() const;
  // In the format that the path's ending stands for.
  void Write(const std::string& path) const;

  struct Parts;
  const Parts& parts() const { return *parts_; }

 private:
  explicit LdpcCode(Parts parts);

  std::shared_ptr<const Parts> parts_;
};

// Sets, or failures in sets, of a variables and b unsatisfied checks.
struct SetCount {
  int a = 0;
  int b = 0;
  uint64_t count = 0;
};

// All connected absorbing sets up to these sizes, in order of a and then b.
std::vector<SetCount> CountAbsorbingSets(const LdpcCode& code, int max_a, int max_b);

struct DecoderOptions {
  enum class Rule { kSumProduct, kMinSum, kSoftXor };

  Rule rule = Rule::kSumProduct;
  bool layered = false;
  int iterations = 50;
  // Fixed point, with the sign among the integer bits. 0 integer bits means floating point.
  int integer_bits = 0;
  int fraction_bits = 0;
  double offset = 0;
  double scale = 1;
};

struct FrameErrors {
  uint64_t frames = 0;
  uint64_t errors = 0;
  // The two-sided 95% interval of the frame error rate.
  double low = 0;
  double high = 0;
  // By the set that they ended in. a is 0 for those that settled in none.
  std::vector<SetCount> profile;
};

FrameErrors SimulateAwgn(const LdpcCode& code, double ebn0_db, uint64_t frames,
                         const DecoderOptions& decoder = {}, uint64_t seed = 1);

struct JobOptions {
  // Where the work is kept, so that the same job can go on later. If it is empty, nothing is kept.
  std::string store;
  // 0 stands for all cores.
  int threads = 0;
  // What the job file is called in messages. Paths in its text are relative to this one.
  std::string path = "job";
  // The file of your own decoder. It runs in a child process, which needs `subfloor` on the PATH.
  std::string plugin;
};

// Runs the job of a job file's text, YAML or JSON, on threads of this process. Returns what
// `subfloor run --json` prints, and writes the job's `output` if it names one.
std::string RunJob(const std::string& text, const JobOptions& options = {});

}  // namespace subfloor

#pragma GCC visibility pop
