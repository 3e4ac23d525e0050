#include "server/jobs/estimate/plain_check.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "common/wire/warnings.h"

namespace subfloor {
namespace {

// An estimate that knows little is still bounded by the plain frames beside it.
void TakeUpperEnds(const v1::Point& check, v1::Point& point) {
  point.set_fer_high(check.fer_high());
  point.set_ber_high(std::min(point.ber_high(), check.fer_high()));
  if (point.has_uber()) point.set_uber_high(check.uber_high());
  if (point.has_blocks())
    point.mutable_blocks()->set_rate_high(std::min(point.blocks().rate_high(), check.fer_high()));
}

}  // namespace

bool IsContradicted(const v1::Point& estimate) {
  const v1::Point& check = estimate.check();
  return estimate.estimated() && check.frame_errors() > 0 &&
         (estimate.fer() == 0 ||
          Contradicts(check.frame_errors(), check.frames(), estimate.fer_high()));
}

void AttachCheck(const v1::Point& check, v1::Point& point) {
  *point.mutable_check() = check;
  if (point.estimated() && check.has_retrying()) *point.mutable_retrying() = check.retrying();
  if (point.lower_bound() && point.fer() < check.fer_high() && check.fer_high() < point.fer_high())
    TakeUpperEnds(check, point);
  if (!IsContradicted(point)) return;
  AddWarning({WarningKind::kContradicted,
              absl::StrFormat("plain simulation gives %.1e, so the estimate covers only about "
                              "%.0f%% of the failures",
                              point.check().fer(), 100 * point.fer() / point.check().fer())},
             point);
}

}  // namespace subfloor
