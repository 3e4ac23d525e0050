#include "worker/plugin/plugin_process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <atomic>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <map>
#include <set>
#include <system_error>
#include <utility>

#include "common/input_error.h"
#include "common/mutex.h"
#include "common/stop_scope.h"
#include "common/text/numbers.h"
#include "common/text/words.h"
#include "worker/plugin/keeper.h"
#include "worker/plugin/libraries.h"
#include "worker/plugin/protocol.h"

namespace subfloor {
namespace {

std::atomic<const char*> plugin_host = "/proc/self/exe";

struct OfferedPlugin {
  int file;  // In memory, so that what runs is what was hashed.
  std::string name;
  double seconds;
  // With other files it is loaded from its own place, which its search path may refer to. These
  // then say when all of them were written, by their canonical paths.
  std::string path;
  std::map<std::string, std::filesystem::file_time_type> written;
};

struct PluginShelf {
  Mutex mutex;
  std::map<std::string, OfferedPlugin> by_hash ABSL_GUARDED_BY(mutex);
  std::set<std::string> warned_of ABSL_GUARDED_BY(mutex);
};

PluginShelf& Shelf() {
  static PluginShelf shelf;
  return shelf;
}

OfferedPlugin FindOffered(const std::string& hash) {
  PluginShelf& shelf = Shelf();
  const MutexLock lock(shelf.mutex);
  const auto found = shelf.by_hash.find(hash);
  if (found == shelf.by_hash.end())
    Refuse("this needs the plug-in with the hash %s; give it as --plugin FILE", hash);
  return found->second;
}

[[noreturn]] void CannotStart(int error) {
  throw std::system_error(error, std::generic_category(), "cannot start a plug-in");
}

// The same file under a number that the new process does not use for anything else.
int AboveTheFixedFiles(int file) {
  const int moved = file < 0 ? -1 : fcntl(file, F_DUPFD_CLOEXEC, kPluginFile + 1);
  const int error = errno;
  if (file >= 0) close(file);
  if (moved < 0) CannotStart(error);
  return moved;
}

// Returns an errno, or 0.
int StartHost(int socket, int file, pid_t& process) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&files, socket, kPluginSocket);
  posix_spawn_file_actions_adddup2(&files, file, kPluginFile);
  posix_spawn_file_actions_addclosefrom_np(&files, kPluginFile + 1);
  // Ctrl-C and a scheduler's signals reach the whole group, and are for the worker to act on.
  sigset_t blocked;
  sigemptyset(&blocked);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, kEndKeptSignal}) sigaddset(&blocked, signal);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &blocked);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  std::string program = "subfloor";
  std::string role = kPluginHostArgument;
  const std::array<char*, 3> arguments = {program.data(), role.data(), nullptr};
  const int error =
      posix_spawnp(&process, plugin_host, &files, &attributes, arguments.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error;
}

}  // namespace

void HostPluginsByCommand() { plugin_host = "subfloor"; }

void OfferPlugin(const std::string& hash, const PluginFiles& files, double seconds) {
  OfferedPlugin plugin{AboveTheFixedFiles(memfd_create("plugin", MFD_CLOEXEC)), files.path,
                       seconds};
  if (write(plugin.file, files.bytes.data(), files.bytes.size()) != std::ssize(files.bytes))
    CannotStart(errno);
  if (!files.others.empty()) {
    plugin.path = std::filesystem::absolute(files.path);
    std::vector<std::string> paths = files.others;
    paths.push_back(files.path);
    for (const std::string& path : paths)
      plugin.written[std::filesystem::canonical(path)] = std::filesystem::last_write_time(path);
  }
  {
    PluginShelf& shelf = Shelf();
    const MutexLock lock(shelf.mutex);
    shelf.by_hash[hash] = plugin;
  }
  try {
    const PluginProcess trial(hash);
  } catch (const std::runtime_error& error) {
    Refuse("--plugin: %s", error.what());
  }
}

std::vector<std::string> OfferedPlugins() {
  PluginShelf& shelf = Shelf();
  const MutexLock lock(shelf.mutex);
  std::vector<std::string> hashes;
  hashes.reserve(shelf.by_hash.size());
  for (const auto& [hash, plugin] : shelf.by_hash) hashes.push_back(hash);
  return hashes;
}

PluginProcess::PluginProcess(const std::string& hash) : hash_(hash) {
  const OfferedPlugin plugin = FindOffered(hash);
  name_ = plugin.name;
  for (const auto& [path, time] : plugin.written) {
    if (std::error_code gone; std::filesystem::last_write_time(path, gone) != time)
      Fail("uses " + Quote(path) + ", which has changed since this process took its hash");
  }
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) CannotStart(errno);
  socket_ = ends[0];
  const int far_end = AboveTheFixedFiles(ends[1]);
  const int error = StartHost(far_end, plugin.file, process_);
  close(far_end);
  if (error != 0) {
    close(socket_);
    CannotStart(error);
  }
  // The limit is for the plug-in's own calls, and a busy machine may be slow to start a program.
  constexpr double kLeastToStart = 30;
  seconds_ = std::max(kLeastToStart, plugin.seconds);
  PluginPath path{};
  plugin.path.copy(path.data(), path.size() - 1);
  Send(&path, 1);
  PluginGreeting greeting;
  Receive(&greeting, 1);
  greeting.fault.back() = '\0';
  if (greeting.fault[0] != '\0') Fail(greeting.fault.data());
  flags_ = greeting.flags;
  seconds_ = plugin.seconds;
}

void PluginProcess::AwaitReady() {
  PluginReady ready;
  Receive(&ready, 1);
  if (ready.taken != 1) Fail("does not take this code: its create() returned NULL");
  ready.libraries.back() = '\0';
  std::vector<std::string_view> lines = Split(ready.libraries.data(), "\n");
  lines.pop_back();
  PluginShelf& shelf = Shelf();
  const MutexLock lock(shelf.mutex);
  for (const std::string_view line : lines) {
    std::error_code gone;
    const std::string path = std::filesystem::canonical(line, gone);
    if (IsRuntimeLibrary(line) || shelf.by_hash.at(hash_).written.contains(path) ||
        !shelf.warned_of.insert(path).second)
      continue;
    std::cerr << Printable(absl::StrFormat(
                     "Warning: the plug-in loads %s, which its hash does not cover, so stored "
                     "results outlast a change to it; add --plugin-uses with that file",
                     line))
              << '\n';
  }
}

int PluginProcess::End() {
  if (process_ == 0) return 0;
  close(socket_);
  // It gets a moment for destroy().
  constexpr int kMostMilliseconds = 1000;
  int status = 0;
  for (int waited = 0; waitpid(process_, &status, WNOHANG) == 0; ++waited) {
    if (waited >= kMostMilliseconds || StopScope::StopRequested()) kill(process_, kEndKeptSignal);
    poll(nullptr, 0, 1);
  }
  process_ = 0;
  return status;
}

void PluginProcess::Fail(const std::string& what) {
  End();
  throw std::runtime_error("the plug-in " + Quote(name_) + " " + what);
}

void PluginProcess::FailAsDead() {
  const int status = End();
  if (WIFSIGNALED(status)) {
    const char* cause = sigdescr_np(WTERMSIG(status));
    Fail(absl::StrFormat("crashed with signal %d (%s)", WTERMSIG(status),
                         cause != nullptr ? cause : "unknown"));
  }
  Fail(absl::StrFormat("ended its process with status %d", WEXITSTATUS(status)));
}

// It counts the waits and not the clock, so a machine that was suspended sees no hang.
void PluginProcess::Await(int16_t event) {
  constexpr int kMilliseconds = 50;
  pollfd wanted = {socket_, event, 0};
  for (int64_t waits = 0; poll(&wanted, 1, kMilliseconds) <= 0; ++waits) {
    if (StopScope::StopRequested()) {
      End();
      throw Stopped();
    }
    if (static_cast<double>(waits * kMilliseconds) >= 1000 * seconds_) {
      Fail("has hung: one call took over " + FormatDuration(seconds_) +
           ", the limit of --plugin-timeout");
    }
  }
}

void PluginProcess::SendBytes(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = send(socket_, bytes.data(), bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent >= 0) {
      bytes = bytes.subspan(sent);
    } else if (errno == EAGAIN || errno == EINTR) {
      Await(POLLOUT);
    } else {
      FailAsDead();
    }
  }
}

void PluginProcess::ReceiveBytes(std::span<std::byte> bytes) {
  while (!bytes.empty()) {
    if (!unread_.empty()) {
      const size_t taken = std::min(bytes.size(), unread_.size());
      std::memcpy(bytes.data(), unread_.data(), taken);
      bytes = bytes.subspan(taken);
      unread_ = unread_.subspan(taken);
      continue;
    }
    const ssize_t got = recv(socket_, received_.data(), received_.size(), MSG_DONTWAIT);
    if (got > 0) {
      unread_ = std::span(received_).first(got);
    } else if (got == 0 || (errno != EAGAIN && errno != EINTR)) {
      FailAsDead();
    } else {
      Await(POLLIN);
    }
  }
}

}  // namespace subfloor
