#pragma once

#include <map>
#include <memory>
#include <string>

#include "common/code/code.h"
#include "subfloor/v1/spec.pb.h"

namespace subfloor {

// The codes of a spec, while it is being checked and before they are stored.
class SpecCodes {
 public:
  // Keeps `code`, and leaves `spec` naming it by its hash and its name alone.
  void Adopt(v1::CodeSpec& spec, Code code);

  std::shared_ptr<const Code> operator()(const std::string& hash) const { return codes_.at(hash); }
  const std::map<std::string, std::shared_ptr<const Code>>& all() const { return codes_; }

 private:
  std::map<std::string, std::shared_ptr<const Code>> codes_;
};

}  // namespace subfloor
