#include <dlfcn.h>

#include <filesystem>
#include <stdexcept>

#include "library/job_module.h"

namespace subfloor {
namespace {

// The module lies beside this library. It is never unloaded, since gRPC keeps threads.
JobRunner* LoadJobRunner() {
  Dl_info own{};
  dladdr(reinterpret_cast<void*>(&LoadJobRunner), &own);
  const std::filesystem::path path =
      std::filesystem::path(own.dli_fname).replace_filename(kJobModule);
  void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* runner = module != nullptr ? dlsym(module, kJobRunner) : nullptr;
  if (runner == nullptr) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): glibc keeps this message for each thread
    throw std::runtime_error(std::string("cannot load the module that runs jobs: ") + dlerror());
  }
  return reinterpret_cast<JobRunner*>(runner);
}

}  // namespace

std::string RunJob(const std::string& text, const JobOptions& options) {
  static JobRunner* const kRunner = LoadJobRunner();
  std::string json;
  kRunner(text, options, json);
  return json;
}

}  // namespace subfloor
