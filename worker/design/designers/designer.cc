#include "worker/design/designers/designer.h"

namespace subfloor {

DesignPlan Designer::EmptyPlan() const {
  return {.start = {.rows = settings_.rows,
                    .columns = settings_.columns,
                    .cutting_vector = settings_.cut,
                    .circulant = settings_.z}};
}

ProofPart Designer::OwnPart(int parts, int64_t work) const {
  return {static_cast<int>(step_.part), parts,
          settings_.method == DesignMethod::kExact ? INT64_MAX : work, stop_};
}

std::vector<Target> Designer::Targets() const {
  if (!settings_.shape.empty()) return TargetsOf({ParseShape(settings_.shape, gamma_)});
  return TargetsOf(AbsorbingShapes(gamma_, settings_.max_a, settings_.max_b));
}

}  // namespace subfloor
