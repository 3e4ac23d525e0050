#pragma once

#include <functional>
#include <string>
#include <vector>

#include "server/store/store.h"

namespace subfloor {

struct Download {
  std::string what;  // Such as "The code". Its forms follow one another.
  std::string file;  // Such as "code.alist". It holds no text of a user's.
  std::function<std::string()> make;
};

// What a job has to offer now. They refer to both arguments.
std::vector<Download> DownloadsOf(const v1::Job& job, const Store& store);

}  // namespace subfloor
