#include "common/report/kinds/made_codes.h"

namespace subfloor {

std::vector<std::string> MadeCodes(const v1::Job& job) {
  if (job.state() != v1::Job::DONE) return {};
  if (job.has_optimize()) return {job.optimize().code_hash()};
  if (job.has_design_code()) return {job.design_code().code_hash()};
  if (job.has_compare()) return {job.compare().ranking(0).code_hash()};
  if (job.design().code_hash().empty()) return {};
  std::vector<std::string> hashes = {job.design().code_hash()};
  for (const auto& sub_code : job.design().sub_codes()) hashes.push_back(sub_code.code_hash());
  return hashes;
}

}  // namespace subfloor
