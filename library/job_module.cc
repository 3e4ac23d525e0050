#include "library/job_module.h"

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <system_error>

#include "client/session/run_job.h"
#include "client/spec/job_file.h"
#include "worker/plugin/plugin_process.h"

namespace subfloor {
namespace {

class TemporaryStore {
 public:
  TemporaryStore() : path_(std::filesystem::temp_directory_path() / "subfloor-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr)
      throw std::system_error(errno, std::generic_category(), "cannot make the store " + path_);
  }
  ~TemporaryStore() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  TemporaryStore(const TemporaryStore&) = delete;
  TemporaryStore& operator=(const TemporaryStore&) = delete;

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace

extern "C" __attribute__((visibility("default"))) JobRunner SubfloorRunJob;

void SubfloorRunJob(const std::string& text, const JobOptions& options, std::string& json) {
  const v1::JobSpec spec = ParseJobFile(options.path, text);
  std::optional<TemporaryStore> temporary;
  Arguments arguments;
  arguments.Set("--store", {options.store.empty() ? temporary.emplace().path() : options.store});
  if (options.threads != 0) arguments.Set("--threads", {std::to_string(options.threads)});
  if (!options.plugin.empty()) arguments.Set("--plugin", {options.plugin});
  HostPluginsByCommand();
  json = RunJobToEnd(spec, arguments, options.path);
}

}  // namespace subfloor
