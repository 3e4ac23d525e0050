#include "worker/cores.h"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <string>
#include <thread>

#include "common/text/words.h"

namespace subfloor {
namespace {

namespace fs = std::filesystem;

double QuotaOverPeriod(std::istream& quota_file, std::istream& period_file) {
  double quota = 0;
  double period = 0;
  const bool limited = quota_file >> quota && period_file >> period && quota > 0 && period > 0;
  return limited ? quota / period : HUGE_VAL;
}

// The least quota, in cores, of the group at `mount / group` and of those above it.
double LeastQuota(const fs::path& mount, fs::path group, bool version2) {
  double quota = HUGE_VAL;
  for (;; group = group.parent_path()) {
    std::ifstream limit(mount / group / (version2 ? "cpu.max" : "cpu.cfs_quota_us"));
    std::ifstream period(mount / group / "cpu.cfs_period_us");
    quota = std::min(quota, QuotaOverPeriod(limit, version2 ? limit : period));
    if (!group.has_relative_path()) return quota;
  }
}

bool ListsCpu(std::string_view names) { return std::ranges::count(Split(names, ","), "cpu") > 0; }

// A container may have only its own part of a hierarchy mounted, so the group is looked for
// below the root of each mount, as well as in the usual place.
double QuotaOfGroup(const fs::path& group, bool version2) {
  double quota = LeastQuota(version2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu",
                            group.relative_path(), version2);
  std::ifstream mounts("/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    // ID PARENT DEVICE ROOT MOUNT-POINT OPTIONS [TAGS] - TYPE SOURCE CONTROLLERS
    const std::vector<std::string_view> words = Split(line, " ");
    if (words.size() < 10) continue;
    const std::string_view type = words[words.size() - 3];
    if (version2 ? type != "cgroup2" : type != "cgroup" || !ListsCpu(words.back())) continue;
    const fs::path below = group.lexically_relative(words[3]);
    if (!below.empty() && *below.begin() != "..")
      quota = std::min(quota, LeastQuota(words[4], below, version2));
  }
  return quota;
}

// In cores. Any group from this process's own up to the root may set it.
double CpuQuota() {
  double quota = HUGE_VAL;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // HIERARCHY:CONTROLLERS:GROUP, with no controllers under cgroup v2.
    const std::vector<std::string_view> parts = Split(line, ":");
    if (parts.size() < 3 || !(parts[1].empty() || ListsCpu(parts[1]))) continue;
    const std::string group = line.substr(parts[0].size() + parts[1].size() + 2);
    quota = std::min(quota, QuotaOfGroup(group, parts[1].empty()));
  }
  return quota;
}

}  // namespace

int AllowedCores() {
  cpu_set_t allowed;
  const double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : static_cast<int>(std::thread::hardware_concurrency());
  return static_cast<int>(std::max(1.0, std::min(cores, std::ceil(CpuQuota()))));
}

}  // namespace subfloor
