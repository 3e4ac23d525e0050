#include "server/service/open_files.h"

#include <sys/eventfd.h>
#include <sys/resource.h>
#include <unistd.h>
#include <algorithm>
#include <climits>

#include "server/store/store.h"

namespace subfloor {
namespace {

// Each has a thread. A browser opens six, and a scraper or a probe one.
constexpr int kMostWebConnections = 128;
// Commands that reach the store's socket at once.
constexpr int kLocalConnections = 16;
// What a compaction writes, the ballast, and the directories that are listed or synced.
constexpr int kPassingFiles = 32;

}  // namespace

FileBudget FileBudget::Claim() {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  const rlimit raised{files.rlim_max, files.rlim_max};
  if (setrlimit(RLIMIT_NOFILE, &raised) == 0) files = raised;
  FileBudget budget;
  budget.limit = static_cast<int>(std::min<rlim_t>(files.rlim_cur, INT_MAX));
  // Under a limit far below the usual 1,024, gRPC still gets half.
  budget.web_connections = std::min(kMostWebConnections, budget.limit / 8);
  const int kept =
      std::min(Store::kMaxOpenFiles + budget.web_connections + kPassingFiles, budget.limit / 2);
  budget.first_refused_on_socket = budget.limit - kept;
  budget.first_refused_on_port =
      budget.first_refused_on_socket - std::min(kLocalConnections, kept / 4);
  return budget;
}

bool FileBudget::HasRoom() const {
  const int next = eventfd(0, EFD_CLOEXEC);
  if (next >= 0) close(next);
  return next >= 0 && next < first_refused_on_port;
}

}  // namespace subfloor
