#pragma once

#include <memory>
#include <stop_token>
#include <vector>

#include <cmath>
#include "common/seeded_random.h"
#include "worker/design/array_codes/proof_part.h"
#include "worker/design/array_codes/row_selection.h"
#include "worker/design/designers/design.h"

namespace subfloor {

// Where in a design a step is taken.
struct DesignStep {
  DesignSettings settings;
  int stage = 0;
  uint64_t part = 0;  // The restart, or the part of a proof.
  uint64_t seed = 0;
  GraphDesign base;           // The best design so far.
  double seconds = HUGE_VAL;  // The time limit of the job.
};

// The steps of one kind of design. What a step returns after `stop` was requested means nothing.
class Designer {
 public:
  // `step` outlives the designer.
  Designer(const DesignStep& step, std::stop_token stop)
      : step_(step),
        settings_(step.settings),
        stop_(std::move(stop)),
        p_(settings_.p),
        gamma_(settings_.gamma) {}
  virtual ~Designer() = default;
  Designer(const Designer&) = delete;
  Designer& operator=(const Designer&) = delete;

  virtual DesignPlan Plan() = 0;
  // Runs one restart of a stage.
  virtual DesignOutcome Search() = 0;
  // Tries one part of all the choices of a stage, for a design that is better than the base.
  virtual DesignOutcome Prove() = 0;
  // Expands the base and checks it. Throws InputError if it does not meet the settings.
  virtual BuiltDesign Build() = 0;

 protected:
  // The choices that the settings make themselves, and no stage yet.
  DesignPlan EmptyPlan() const;
  // Neighbouring restarts have neighbouring seeds.
  uint64_t seed() const { return MixBits(step_.seed) / 2 + step_.part; }
  // This step's part of a proof, which may take `work` unless the method is exact.
  ProofPart OwnPart(int parts, int64_t work) const;
  // The shapes that the settings ask to avoid.
  std::vector<Target> Targets() const;

  const DesignStep& step_;
  const DesignSettings& settings_;
  const std::stop_token stop_;
  const int p_;
  const int gamma_;
};

std::unique_ptr<Designer> MakeRowDesigner(const DesignStep& step, const std::stop_token& stop);
std::unique_ptr<Designer> MakeColumnDesigner(const DesignStep& step, const std::stop_token& stop);
std::unique_ptr<Designer> MakeCutDesigner(const DesignStep& step, const std::stop_token& stop);
std::unique_ptr<Designer> MakeSpreadingDesigner(const DesignStep& step,
                                                const std::stop_token& stop);
std::unique_ptr<Designer> MakeLiftDesigner(const DesignStep& step, const std::stop_token& stop);
std::unique_ptr<Designer> MakePegDesigner(const DesignStep& step, const std::stop_token& stop);
std::unique_ptr<Designer> MakeOoCpoDesigner(const DesignStep& step, const std::stop_token& stop);

}  // namespace subfloor
